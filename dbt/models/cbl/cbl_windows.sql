-- Slots count hours from the first event hour. Negative ones are the weather adjustment's, which day 0 has too.
with slots as (
    select event_id, schedule_no, hour, slot, is_event_hour from {{ ref('paid_hours') }}
    union all
    select
        paid_hours.event_id,
        paid_hours.schedule_no,
        {{ add_hours('paid_hours.hour', 'early.slot') }} as hour,
        early.slot,
        false as is_event_hour
    from {{ ref('paid_hours') }} as paid_hours
    inner join {{ ref('events') }} as events on paid_hours.event_id = events.event_id
    inner join {{ ref('rules') }} as rules on events.month = rules.month
    cross join
        lateral (
            select unnest(range(rules.weather_hours::integer)) - rules.weather_lead_hours::integer as slot
        ) as early
    where paid_hours.slot = 0
),

shifted as (
    select
        slots.*,
        events.event_day,
        unnest(range((slots.slot >= 0)::integer, rules.cbl_look_back_days::integer + 1))::integer as days_before
    from slots
    inner join {{ ref('event_schedules') }} as events using (event_id, schedule_no)
    inner join {{ ref('rules') }} as rules on events.month = rules.month
),

-- The same hour on the clock. Of the two in autumn it is the first, and the one that spring skips has none.
on_the_clock as (
    select
        *,
        hour::timestamp - to_days(days_before) as clock_time,
        {{ add_hours('clock_time::timestamptz', -1) }} as hour_before,
        if(hour_before::timestamp = clock_time, hour_before, clock_time::timestamptz) as same_hour
    from shifted
)

select
    event_id,
    schedule_no,
    days_before,
    event_day - days_before as day,
    slot,
    is_event_hour,
    if(same_hour::timestamp = clock_time, same_hour, null) as hour
from on_the_clock
order by event_id, schedule_no, days_before, slot
