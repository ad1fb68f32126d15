with lengths as (
    select
        event_id,
        schedule_no,
        events.is_test,
        min(event_hours.hour) as first_hour,
        count(*) as event_hours,
        epoch(any_value(events.ends_at) - any_value(events.starts_at)) / 3600 as duration_hours,
        any_value(rules.minimum_paid_hours) as minimum_paid_hours,
        any_value(rules.edrp_floor_min_hours) as edrp_floor_min_hours
    from {{ ref('event_schedules') }} as events
    inner join {{ ref('event_hours') }} as event_hours using (event_id, schedule_no)
    inner join {{ ref('rules') }} as rules on events.month = rules.month
    group by event_id, schedule_no, events.is_test
),

numbered as (
    select
        *,
        unnest(range(if(is_test, 1, greatest(event_hours, minimum_paid_hours))::integer)) as slot
    from lengths
)

select
    event_id,
    schedule_no,
    {{ add_hours('first_hour', 'slot') }} as hour,
    slot,
    slot < event_hours as is_event_hour,
    ceil(duration_hours) >= minimum_paid_hours
    or slot < greatest(ceil(duration_hours), edrp_floor_min_hours) as has_edrp_floor
from numbered
order by event_id, schedule_no, slot
