with candidates as (
    select
        events.event_id,
        responders.resource_id,
        responders.month as enrollment_month,
        responders.responds_as as program,
        responders.declared_kw,
        if(events.kind = 'event', 'event in its zone', 'TDRP call in its sub-load pocket') as called_because
    from {{ ref('events') }} as events
    inner join {{ ref('responders') }} as responders
        on events.month = responders.month and list_contains(events.zones, responders.zone)
    where not events.is_test
    union all by name
    select
        event_id,
        resource_id,
        enrollment_month,
        'SCR' as program,
        declared_kw,
        'first test' as called_because
    from {{ ref('first_test_calls') }}
    union all by name
    select
        event_id,
        resource_id,
        enrollment_month,
        'SCR' as program,
        declared_kw,
        called_because
    from {{ ref('second_test_duties') }}
    where event_id is not null
),

enrolled as (
    select
        candidates.*,
        responders.rip,
        responders.zone,
        responders.sub_load_pocket,
        responders.aggregation_id,
        responders.account_number,
        responders.response_type,
        responders.has_generator,
        responders.cbl_method,
        responders.uses_verified_acl,
        responders.applicable_acl_kw
    from candidates
    inner join {{ ref('responders') }} as responders
        on candidates.enrollment_month = responders.month and candidates.resource_id = responders.resource_id
),

called as (
    {{ with_event_area('enrolled') }}
)

select
    called.* exclude (state),
    events.kind,
    called.program = 'SCR' and events.kind != 'tdrp' and coalesce(called.declared_kw > 0, true) as is_required,
    events.month,
    events.capability_period,
    events.period_no,
    events.response_cutoff as cutoff,
    schedules.event_day,
    schedules.starts_at
from called
inner join {{ ref('event_schedules') }} as schedules using (event_id, schedule_no)
inner join {{ ref('events') }} as events using (event_id)
where called.state = 'called'
order by events.starts_at, called.event_id, called.resource_id
