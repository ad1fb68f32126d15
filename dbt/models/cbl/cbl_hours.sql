with used_days as (
    select event_id, resource_id, channel, days_before from {{ ref('cbl_days') }}
    where is_used
    union all
    select distinct event_id, resource_id, channel, 0 as days_before from {{ ref('cbl_days') }}
    where is_used
),

needs as (
    select
        used_days.*,
        windows.slot,
        windows.hour,
        calls.account_number,
        calls.has_generator,
        calls.cutoff
    from used_days
    inner join {{ ref('calls') }} as calls using (event_id, resource_id)
    inner join {{ ref('cbl_windows') }} as windows using (event_id, schedule_no, days_before)
    where windows.slot >= 0 or (calls.cbl_method = 'weather_adjusted' and used_days.channel != 'generator')
),

readings as (
    {{ with_readings('needs') }}
)

select
    event_id,
    resource_id,
    readings.channel,
    readings.days_before,
    readings.slot,
    readings.hour,
    case
        when readings.channel = 'generator' then readings.generator_kw
        when readings.days_before = 0 and readings.hour between dropouts.first_hour and dropouts.last_hour then null
        when readings.channel = 'net' then readings.net_kw
        else readings.load_kw
    end as kw,
    readings.meter_source
from readings
left join (select * from {{ ref('dropouts') }} where not is_waived) as dropouts using (event_id, resource_id)
