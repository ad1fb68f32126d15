with missing as (
    select
        event_id,
        resource_id,
        count(*) filter (where is_missing) as missing_hours
    from {{ ref('performance_hours') }} as hours
    where not {{ is_missed('response', 'hours.event_id', 'hours.rip') }}
    group by all
),

dropped as (
    select event_id, resource_id, count(*) as dropout_hours from {{ ref('call_readings') }}
    where is_in_dropout
    group by all
),

reported as (
    select
        responses.event_id,
        responses.resource_id,
        count(distinct responses.hour) as hours_given,
        count(distinct responses.hour) filter (where {{ is_visible('responses', cutoff('events.response_closes_at')) }})
            as hours_in_time
    from {{ ref('stg_responses') }} as responses
    left join {{ ref('events') }} as events on responses.event_id = events.event_id
    where {{ is_visible('responses') }} and responses.hour < as_of()
    group by all
)

select
    event_id,
    resource_id,
    events.month,
    events.capability_period,
    events.response_closes_at,
    calls.aggregation_id,
    calls.program as called_as,
    coalesce(missing.missing_hours, 0) as missing_hours,
    coalesce(reported.hours_given - reported.hours_in_time, 0) as late_hours,
    coalesce(dropped.dropout_hours, 0) as dropout_hours,
    dropouts.finding_id as dropout_finding_id,
    dropouts.cause as dropout_cause
from {{ ref('calls') }} as calls
full outer join reported using (event_id, resource_id)
left join missing using (event_id, resource_id)
left join dropped using (event_id, resource_id)
left join {{ ref('dropouts') }} as dropouts using (event_id, resource_id)
left join {{ ref('events') }} as events using (event_id)
