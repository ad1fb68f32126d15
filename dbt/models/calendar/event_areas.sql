{% set area = 'partition by event_id, program, zone, pocket' %}

with areas as (
    select distinct
        messages.event_id,
        programs.program,
        zones.zone,
        pockets.pocket
    from {{ ref('event_messages') }} as messages
    cross join unnest(messages.programs) as programs (program)
    cross join unnest(coalesce(messages.zones, [null])) as zones (zone)
    cross join unnest(messages.sub_load_pockets) as pockets (pocket)
),

reached as (
    select
        areas.*,
        messages.* exclude (event_id, starts_at, ends_at),
        messages.starts_at as own_starts_at,
        messages.ends_at as own_ends_at,
        messages.ends_at is not null and messages.notice not in ('termination', 'cancellation') as sets_end
    from areas
    inner join {{ ref('event_messages') }} as messages on areas.event_id = messages.event_id
    where
        (messages.is_for_all_programs or list_contains(messages.programs, areas.program))
        and (messages.is_for_all_zones or list_contains(coalesce(messages.zones, ['']), coalesce(areas.zone, '')))
        and (messages.is_for_all_sub_load_pockets or list_has_any(messages.sub_load_pockets, ['', areas.pocket]))
),

with_earlier as (
    select
        *,
        arg_max(notice, message_no) over earlier as notice_before,
        arg_max(own_ends_at, message_no) over earlier as end_before
    from reached
    window earlier as ({{ area }} order by message_no rows between unbounded preceding and 1 preceding)
),

-- An extension revives nothing that has been terminated. Nor does a blank revive what was cancelled, if it can mean
-- something else.
applied as (
    select * from with_earlier
    qualify
        (notice = 'extension' and notice_before = 'termination' and end_before <= sent_at) is not true
        and (
            notice = 'activation'
            and notice_before = 'cancellation'
            and bool_or(notice_before != 'cancellation') over (
                partition by
                    event_id, message_no, if(names_programs, program, null), if(names_zones, zone, null),
                    if(names_sub_load_pockets, pocket, null)
            )
        ) is not true
),

-- Only an activation moves the start. An extension or a termination gives it where nothing else has.
planned as (
    select
        *,
        arg_max(own_starts_at, (is_activation or notice = 'advisory', precedence)) over area as planned_start,
        arg_max(own_ends_at, precedence) filter (where sets_end) over area as planned_end,
        max(message_no) filter (where sets_end and notice != 'advisory') over area as end_message_no,
        min(coalesce(sent_at, '-infinity')) filter (where is_activation) over area as first_activated_at,
        max(activation_at) over area as last_activated_at,
        bool_or(notice = 'termination') over area as was_terminated
    from applied
    window area as ({{ area }})
),

-- A cancellation voids all that came before it. Once the call has begun, it can only end it.
judged as (
    select
        *,
        case
            when message_no < end_message_no then null
            when notice = 'termination' then own_ends_at
            when
                notice = 'cancellation'
                and sent_at > first_activated_at
                and sent_at > planned_start
                and planned_end is not null
                then sent_at
        end as stops_at,
        max(sent_at) filter (where notice = 'cancellation' and stops_at is null) over ({{ area }}) as cancelled_at,
        notice = 'activation' and own_starts_at < least(planned_start, last_activated_at) as had_begun,
        own_ends_at >= planned_start and not was_terminated and cancelled_at is null as runs_into_plan
    from planned
),

folded as (
    select
        event_id,
        program,
        zone,
        nullif(pocket, '') as sub_load_pocket,
        kind,
        least(planned_start, min(own_starts_at) filter (where had_begun and runs_into_plan)) as starts_at,
        least(planned_end, min(stops_at)) as ends_at,
        {% for column, after in [('advisory_at', '>'), ('activation_at', '>=')] %}
            arg_min({{ column }}, (notice = 'record', {{ column }}))
            filter (where cancelled_at is null or {{ column }} {{ after }} cancelled_at) as {{ column }},
        {% endfor %}
        bool_or(is_activation or notice = 'advisory') as is_announced,
        bool_or(is_activation and (cancelled_at is null or sent_at >= cancelled_at)) is true as is_activated,
        bool_or(had_begun and not runs_into_plan and (cancelled_at > own_starts_at) is not false) is true
            as has_earlier_hours,
        list(source order by message_no) as sources
    from judged
    group by event_id, program, zone, pocket, kind, planned_start, planned_end
    having is_announced or bool_or(notice = 'extension' and not is_for_all_zones)
)

select
    * exclude (is_announced, is_activated),
    case
        when not is_announced then 'unclear'
        when (not is_activated and advisory_at is null) or ends_at <= starts_at then 'cancelled'
        when zone is null or coalesce(ends_at > {{ add_hours('starts_at', 24) }}, true) then 'unclear'
        when is_activated then 'called'
        else 'advised'
    end as state,
    dense_rank() over (partition by event_id order by starts_at, ends_at, advisory_at, activation_at) as schedule_no
from folded
order by event_id, zone, program, sub_load_pocket
