-- Next year's members are not known, so those of the event's month stand in for them.
with members as (
    select
        month,
        aggregation_id,
        resource_id,
        period_no + 2 as period_no,
        true as has_history
    from {{ ref('accepted_scrs') }}
    semi join {{ ref('events') }} using (month)
),

hours as (
    {{ aggregation_hours('members') }}
),

called as (
    select distinct
        event_id,
        month,
        hours.aggregation_id
    from hours
    inner join {{ ref('events') }} using (event_id, month)
),

counted as (
    select
        called.event_id,
        called.month,
        called.aggregation_id,
        hours.hour,
        hours.adjusted_factor,
        hours.event_id = called.event_id as is_this_call
    from called
    inner join hours on called.month = hours.month and called.aggregation_id = hours.aggregation_id
    where hours.is_counted
),

factors as (
    {{ factors_with_and_without('counted', 'event_id, month, aggregation_id') }}
)

select
    factors.event_id,
    factors.aggregation_id,
    aggregations.rip,
    factors.factor_without,
    factors.factor_with,
    factors.factor_change
from factors
inner join {{ ref('aggregations') }} as aggregations using (month, aggregation_id)
order by factors.event_id, factors.aggregation_id
