-- A type B resource has two meters if its history does. With no history, its response decides.
-- A few net readings, such as the peak loads of an enrollment file, are no net meter.
with history as (
    select
        event_id,
        resource_id,
        2 * count(*) filter (where has_net_meter) > count(mean_load_kw) as has_net_meter,
        count(mean_load_kw) > 0 as has_load_meter
    from {{ ref('cbl_day_usage') }}
    group by all
),

on_the_day as (
    select
        event_id,
        resource_id,
        count(load_kw + generator_kw) > 0 as has_two_readings
    from {{ ref('call_readings') }}
    group by all
)

select
    event_id,
    resource_id,
    case
        when calls.response_type = 'G' then null
        when
            calls.response_type = 'B'
            and not history.has_net_meter
            and (history.has_load_meter or on_the_day.has_two_readings)
            then 'load'
        else 'net'
    end as load_channel,
    coalesce(load_channel != 'net', true) as needs_generator_cbl
from {{ ref('calls') }} as calls
left join history using (event_id, resource_id)
left join on_the_day using (event_id, resource_id)
