-- `calls` knows a call only once it has begun, and has nobody whose call was cancelled.
with in_zone as (
    select
        events.event_id,
        events.kind,
        responders.resource_id,
        responders.month,
        if(events.kind in ('event', 'tdrp'), responders.responds_as, 'SCR') as program,
        responders.declared_kw
    from {{ ref('event_states') }} as events
    inner join {{ ref('responders') }} as responders
        on responders.month = {{ month_of('events.starts_at') }}
    where
        case events.kind
            when 'test_1'
                then responders.program = 'SCR' and not exists (
                        select 1 from {{ ref('first_test_calls') }} as tested
                        where responders.period_no = tested.period_no and responders.resource_id = tested.resource_id
                    )
            when 'test_2'
                then responders.program = 'SCR' and exists (
                        select 1 from {{ ref('second_test_duties') }} as duties
                        where
                            responders.capability_period = duties.capability_period
                            and responders.resource_id = duties.resource_id
                            and duties.event_id is null
                    )
            else true
        end
),

candidates as (
    select event_id, kind, resource_id, enrollment_month as month, program, declared_kw from {{ ref('calls') }}
    union all
    select in_zone.* from in_zone
    anti join {{ ref('calls') }} using (event_id, resource_id)
),

enrolled as (
    select
        candidates.*,
        responders.period_no,
        responders.resource_name,
        responders.rip,
        responders.aggregation_id,
        responders.zone,
        responders.sub_load_pocket,
        responders.response_type,
        if(
            responders.response_type = 'G',
            candidates.declared_kw,
            {{ at_least(exact('responders.applicable_acl_kw - candidates.declared_kw'), 0) }}
        ) as target_kw,
        responders.program = 'SCR' and target_kw is null as lacks_acl
    from candidates
    inner join {{ ref('responders') }} as responders using (month, resource_id)
),

reached as (
    {{ with_event_area('enrolled', also=['starts_at', 'ends_at', 'sources']) }}
),

-- An advised call has the hours that will be mandatory if it is activated in time.
schedules as (
    select distinct
        event_id,
        schedule_no,
        kind,
        kind in ('test_1', 'test_2') as is_test,
        {{ month_of('starts_at') }} as month,
        starts_at,
        ends_at,
        advisory_at,
        if(state = 'advised', advisory_at, activation_at) as activation_at
    from {{ ref('event_areas') }}
    where state in ('called', 'advised')
),

mandatory as (
    select
        event_id,
        schedule_no,
        min(hour) as mandatory_from,
        {{ add_hours('max(hour)', 1) }} as mandatory_until
    from ({{ hours_of_calls('schedules') }})
    where is_mandatory
    group by event_id, schedule_no
),

-- An early end is news until the end that had been announced, and for as long as NYISO awaits a reply.
news as (
    select
        areas.event_id,
        areas.sources,
        arg_max(replace(messages.notice, 'record', 'activation'), messages.precedence) as notice,
        arg_max_null(messages.sent_at, messages.precedence) as notice_sent_at,
        arg_max_null(notices.reply_by, messages.message_no) as reply_by,
        arg_max_null(notices.replied_at, messages.message_no) as replied_at,
        arg_max_null(notices.subject, messages.message_no) as reply_subject,
        greatest(
            max(messages.ends_at),
            max(notices.reply_by) filter (where messages.notice in ('termination', 'cancellation'))
        ) as open_until
    from (select distinct event_id, sources from {{ ref('event_areas') }}) as areas
    inner join {{ ref('event_messages') }} as messages
        on areas.event_id = messages.event_id and list_contains(areas.sources, messages.source)
    left join {{ ref('notices') }} as notices
        on messages.event_id = notices.event_id and messages.source = notices.source
    group by areas.event_id, areas.sources
)

select
    reached.* exclude (schedule_no, sources) replace (
        if(reached.kind = 'tdrp', reached.sub_load_pocket, null) as sub_load_pocket
    ),
    mandatory.mandatory_from,
    mandatory.mandatory_until,
    news.* exclude (event_id, sources)
from reached
inner join news on reached.event_id = news.event_id and reached.sources = news.sources
left join mandatory
    on
        reached.event_id = mandatory.event_id
        and reached.schedule_no = mandatory.schedule_no
        and reached.state != 'cancelled'
        and reached.program = 'SCR'
        and coalesce(reached.declared_kw > 0, true)
where reached.state != 'unclear'
