with candidates as (
    select
        events.event_id,
        events.kind,
        responders.resource_id,
        responders.rip,
        responders.zone,
        responders.sub_load_pocket,
        if(events.kind in ('event', 'tdrp'), responders.responds_as, 'SCR') as program,
        responders.declared_kw,
        responders.declared_kw * if(factors.resource_id is null, 1, factors.factor) as expected_kw
    from {{ ref('event_states') }} as events
    inner join {{ ref('responders') }} as responders
        on responders.month = {{ month_of('events.starts_at') }}
    left join {{ ref('resource_factors') }} as factors
        on responders.period_no = factors.period_no and responders.resource_id = factors.resource_id
    where
        events.state in ('called', 'advised')
        and (events.kind in ('event', 'tdrp') or responders.program = 'SCR')
        and (
            events.kind != 'test_2' or exists (
                select 1 from {{ ref('second_test_duties') }} as duties
                where
                    responders.capability_period = duties.capability_period
                    and responders.resource_id = duties.resource_id
                    and coalesce(duties.event_id, events.event_id) = events.event_id
            )
        )
),

reached as (
    {{ with_event_area('candidates') }}
)

select
    event_id,
    rip,
    zone,
    if(kind = 'tdrp', sub_load_pocket, null) as sub_load_pocket,
    program,
    count(*) as resources,
    {{ whole_sum('declared_kw') }} as declared_kw,
    {{ whole_sum('expected_kw') }} as expected_kw
from reached
where state in ('called', 'advised')
group by all
order by all
