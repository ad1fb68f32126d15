select
    scheduled.*,
    scheduled.starts_at::date as event_day,
    months.month,
    months.period_no,
    months.capability_period,
    scheduled.kind in ('test_1', 'test_2') as is_test,
    calendar.closes_at as response_closes_at,
    {{ cutoff('calendar.closes_at') }} as response_cutoff
from {{ ref('scheduled_events') }} as scheduled
inner join {{ ref('months') }} as months on months.month = {{ month_of('scheduled.starts_at') }}
left join {{ ref('calendar') }} as calendar
    on calendar.milestone = 'response_deadline' and scheduled.event_id = calendar.subject
where scheduled.starts_at <= as_of()
order by scheduled.starts_at, scheduled.event_id
