with called as (
    select
        events.event_id,
        responders.resource_id,
        responders.month as enrollment_month,
        responders.responds_as as program,
        if(events.kind = 'event', 'event in its zone', 'TDRP call in its sub-load pocket') as called_because
    from {{ ref('events') }} as events
    inner join {{ ref('responders') }} as responders
        on events.month = responders.month and {{ reaches('events', 'responders') }}
    where not events.is_test
    union all
    select
        event_id,
        resource_id,
        enrollment_month,
        'SCR' as program,
        'first test' as called_because
    from {{ ref('first_test_calls') }}
    union all
    select
        event_id,
        resource_id,
        enrollment_month,
        'SCR' as program,
        called_because
    from {{ ref('second_test_duties') }}
    where event_id is not null
)

select
    called.*,
    events.kind,
    called.program = 'SCR' and events.kind != 'tdrp' and enrolled.declared_kw > 0 as is_required,
    enrolled.rip,
    enrolled.zone,
    enrolled.aggregation_id,
    enrolled.account_number,
    enrolled.response_type,
    enrolled.has_generator,
    enrolled.cbl_method,
    enrolled.declared_kw,
    (enrolled.acl_basis = 'provisional' or enrolled.incremental_kw > 0)
    and coalesce(verified.is_final and verified.verified_acl_kw is not null, false) as uses_verified_acl,
    if(uses_verified_acl, verified.verified_acl_kw, enrolled.net_acl_kw) as applicable_acl_kw,
    events.month,
    events.capability_period,
    events.period_no,
    events.response_cutoff as cutoff
from called
inner join {{ ref('events') }} as events on called.event_id = events.event_id
inner join {{ ref('responders') }} as enrolled
    on called.enrollment_month = enrolled.month and called.resource_id = enrolled.resource_id
left join {{ ref('verified_acl') }} as verified
    on enrolled.capability_period = verified.capability_period and called.resource_id = verified.resource_id
order by events.starts_at, called.event_id, called.resource_id
