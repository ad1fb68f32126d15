-- Most days have one net reading an hour and nothing else, and are summed up as they are. Only the others need the
-- slower search for each hour's latest reading on each channel.
with windows as (
    select * from {{ ref('cbl_windows') }}
    where slot >= 0
),

matched as (
    select
        calls.event_id,
        calls.resource_id,
        windows.days_before,
        windows.slot,
        narrowed.channel = 'net' as is_net,
        if(windows.is_event_hour, narrowed.kw, null) as event_hour_kw
    from ({{ meter_rows_in('windows', ref('calls')) }}) as narrowed
    inner join windows on narrowed.hour = windows.hour
    inner join {{ ref('calls') }} as calls
        on windows.event_id = calls.event_id
            and windows.schedule_no = calls.schedule_no
            and {{ is_reading_of('narrowed', 'calls') }}
    where {{ is_visible('narrowed', 'calls.cutoff') }}
),

summed as (
    select
        event_id,
        resource_id,
        days_before,
        count(*) as hours_read,
        bool_and(is_net) and count(*) = bit_count(bit_or(1::bigint << slot)) as is_plain,
        avg(event_hour_kw) as mean_kw,
        max(event_hour_kw) as highest_kw
    from matched
    group by all
),

days as materialized (
    select
        event_id,
        resource_id,
        days_before,
        coalesce(summed.is_plain, true) as is_plain,
        coalesce(summed.hours_read = lengths.hours, false) as has_all_net_hours,
        {{ exact('summed.mean_kw') }} as mean_net_kw,
        summed.highest_kw as highest_net_kw,
        summed.hours_read is not null as has_net_meter
    from {{ ref('calls') }}
    inner join (select event_id, schedule_no, days_before, count(*) as hours from windows group by all) as lengths
        using (event_id, schedule_no)
    left join summed using (event_id, resource_id, days_before)
),

needs as (
    select
        event_id,
        resource_id,
        calls.account_number,
        calls.has_generator,
        calls.cutoff,
        days_before,
        windows.is_event_hour,
        windows.hour
    from days
    inner join {{ ref('calls') }} as calls using (event_id, resource_id)
    inner join windows using (event_id, schedule_no, days_before)
    where not days.is_plain
),

readings as (
    {{ with_readings('needs', with_source=false) }}
)

select
    event_id,
    resource_id,
    days_before,
    {% for channel in ['net', 'load', 'generator'] %}
        count({{ channel }}_kw) = count(*) as has_all_{{ channel }}_hours,
        {{ exact('avg(' ~ channel ~ '_kw) filter (where is_event_hour)') }} as mean_{{ channel }}_kw,
        max({{ channel }}_kw) filter (where is_event_hour) as highest_{{ channel }}_kw,
    {% endfor %}
    bool_or(has_net_meter) as has_net_meter
from readings
group by event_id, resource_id, days_before
union all by name
select
    * exclude (is_plain),
    false as has_all_load_hours,
    false as has_all_generator_hours
from days
where is_plain
