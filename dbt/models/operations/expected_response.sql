select
    events.event_id,
    responders.rip,
    responders.zone,
    if(events.kind = 'tdrp', responders.sub_load_pocket, null) as sub_load_pocket,
    if(events.kind in ('event', 'tdrp'), responders.responds_as, 'SCR') as program,
    count(*) as resources,
    sum(responders.declared_kw order by responders.resource_id) as declared_kw,
    sum(responders.declared_kw * coalesce(factors.factor, 1) order by responders.resource_id) as expected_kw
from {{ ref('event_states') }} as events
inner join {{ ref('responders') }} as responders
    on responders.month = {{ month_of('events.starts_at') }} and {{ reaches('events', 'responders') }}
left join {{ ref('resource_factors') }} as factors
    on responders.period_no = factors.period_no and responders.resource_id = factors.resource_id
where
    events.state in ('called', 'advised')
    and (
        events.kind != 'test_2' or exists (
            select 1 from {{ ref('second_test_duties') }} as duties
            where
                responders.capability_period = duties.capability_period
                and responders.resource_id = duties.resource_id
                and coalesce(duties.event_id, events.event_id) = events.event_id
        )
    )
group by all
order by all
