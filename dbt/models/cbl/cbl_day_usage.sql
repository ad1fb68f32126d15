with needs as (
    select
        calls.event_id,
        calls.resource_id,
        calls.account_number,
        calls.has_generator,
        calls.cutoff,
        windows.days_before,
        windows.is_event_hour,
        windows.hour
    from {{ ref('calls') }} as calls
    inner join {{ ref('cbl_windows') }} as windows on calls.event_id = windows.event_id
    where windows.slot >= 0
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
