with needs as (
    select
        calls.event_id,
        calls.resource_id,
        calls.account_number,
        calls.has_generator,
        calls.cutoff,
        paid_hours.hour
    from {{ ref('calls') }} as calls
    inner join {{ ref('paid_hours') }} as paid_hours on calls.event_id = paid_hours.event_id
    where paid_hours.hour < as_of()
),

metered as (
    {{ with_readings('needs') }}
),

reported as (
    select responses.*
    from {{ ref('stg_responses') }} as responses
    inner join {{ ref('events') }} as events on responses.event_id = events.event_id
    where {{ counts('responses', 'events.response_cutoff') }}
    qualify {{ is_latest('responses', 'responses.event_id, responses.resource_id, responses.hour') }}
)

select
    metered.event_id,
    metered.resource_id,
    metered.hour,
    coalesce(reported.metered_kw - coalesce(reported.generator_kw, 0), metered.net_kw) as net_kw,
    case
        when reported.metered_kw is null then metered.load_kw
        when reported.generator_kw is not null then reported.metered_kw
    end as load_kw,
    coalesce(reported.generator_kw, metered.generator_kw) as generator_kw,
    reported.cbl_kw as reported_cbl_kw,
    coalesce(reported.metered_kw, reported.generator_kw) is not null as is_reported,
    if(is_reported, reported.source, metered.meter_source) as source
from metered
left join reported using (event_id, resource_id, hour)
order by metered.event_id, metered.resource_id, metered.hour
