select distinct
    areas.event_id,
    areas.schedule_no,
    areas.kind,
    events.is_test,
    events.month,
    areas.starts_at::date as event_day,
    areas.starts_at,
    areas.ends_at,
    areas.advisory_at,
    areas.activation_at
from {{ ref('event_areas') }} as areas
inner join {{ ref('events') }} as events on areas.event_id = events.event_id
where areas.state = 'called' and areas.starts_at <= as_of()
order by areas.event_id, areas.schedule_no
