with noticed as (
    select
        events.*,
        if(
            events.advisory_at::timestamp <= events.advisory_at::date + to_hours(rules.advisory_by_hour::integer),
            rules.advisory_notice_hours,
            rules.late_advisory_notice_hours
        ) as advisory_hours,
        case
            when events.advisory_at is null and events.activation_at is null then events.starts_at
            when events.advisory_at is not null and events.activation_at is not null
                then greatest(
                        {{ add_hours('events.advisory_at', 'advisory_hours') }},
                        {{ add_hours('events.activation_at', 'rules.activation_notice_hours') }}
                    )
        end as mandatory_from
    from {{ ref('event_schedules') }} as events
    left join {{ ref('rules') }} as rules on events.month = rules.month
),

touched as (
    select
        *,
        unnest(range({{ hour_of('starts_at') }}, ends_at, interval 1 hour)) as hour
    from noticed
)

select
    event_id,
    schedule_no,
    hour,
    hour >= starts_at and {{ add_hours('hour', 1) }} <= ends_at as is_whole,
    is_test or (kind = 'event' and is_whole and coalesce(hour >= mandatory_from, false)) as is_mandatory
from touched
order by event_id, schedule_no, hour
