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

-- Only an activation moves the start. An extension or a termination gives it where nothing else has.
planned as (
    select
        areas.*,
        messages.* exclude (event_id, starts_at, ends_at),
        messages.starts_at as own_starts_at,
        messages.ends_at as own_ends_at,
        arg_max(messages.starts_at, (messages.is_activation or messages.notice = 'advisory', messages.precedence))
            over area as starts_at,
        arg_max(messages.ends_at, messages.precedence) filter (where sets_end) over area as planned_end,
        max(messages.message_no) filter (where sets_end and messages.notice != 'advisory') over area as end_message_no,
        min(coalesce(messages.sent_at, '-infinity')) filter (where messages.is_activation) over area as activated_from
    from areas
    inner join (
        select
            *,
            ends_at is not null and notice not in ('termination', 'cancellation') as sets_end
        from {{ ref('event_messages') }}
    ) as messages on areas.event_id = messages.event_id
    where
        (messages.is_for_all_programs or list_contains(messages.programs, areas.program))
        and (messages.is_for_all_zones or list_contains(coalesce(messages.zones, ['']), coalesce(areas.zone, '')))
        and (messages.is_for_all_sub_load_pockets or list_has_any(messages.sub_load_pockets, ['', areas.pocket]))
    window area as (partition by areas.event_id, areas.program, areas.zone, areas.pocket)
),

-- A cancellation voids all that came before it. Once the call is under way, it ends it instead.
judged as (
    select
        *,
        case
            when message_no < end_message_no then null
            when notice = 'termination' then own_ends_at
            when notice = 'cancellation' and sent_at > activated_from and sent_at > starts_at and sent_at < planned_end
                then sent_at
        end as stops_at,
        max(sent_at) filter (where notice = 'cancellation' and stops_at is null)
            over (partition by event_id, program, zone, pocket) as cancelled_at
    from planned
),

folded as (
    select
        event_id,
        program,
        zone,
        nullif(pocket, '') as sub_load_pocket,
        kind,
        starts_at,
        least(planned_end, min(stops_at)) as ends_at,
        {% for column, after in [('advisory_at', '>'), ('activation_at', '>=')] %}
            arg_min({{ column }}, (notice = 'record', {{ column }}))
            filter (where cancelled_at is null or {{ column }} {{ after }} cancelled_at) as {{ column }},
        {% endfor %}
        bool_or(is_activation and (cancelled_at is null or sent_at >= cancelled_at)) as is_activated,
        bool_or(notice = 'activation' and own_ends_at <= starts_at and own_starts_at < latest_sent_at)
            as has_earlier_hours,
        list(source order by message_no) as sources
    from (
        select
            *,
            max(activation_at) over (partition by event_id, program, zone, pocket) as latest_sent_at
        from judged
    )
    group by event_id, program, zone, pocket, kind, starts_at, planned_end
    having bool_or(is_activation or notice = 'advisory')
)

select
    * exclude (is_activated, has_earlier_hours),
    case
        when (is_activated is not true and advisory_at is null) or ends_at <= starts_at then 'cancelled'
        when zone is null or coalesce(ends_at > {{ add_hours('starts_at', 24) }}, true) then 'unclear'
        when is_activated then 'called'
        else 'advised'
    end as state,
    has_earlier_hours is true as has_earlier_hours,
    dense_rank() over (partition by event_id order by starts_at, ends_at, advisory_at, activation_at) as schedule_no
from folded
order by event_id, zone, program, sub_load_pocket
