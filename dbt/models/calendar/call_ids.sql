with recorded as (
    {{ latest(ref('stg_events'), 'event_id') }}
),

noticed as (
    {{ latest_notices() }}
),

messages as (
    select event_id, kind, zones, sub_load_pockets, start, "end", null as sent_at, 'record' as notice from recorded
    union all
    select event_id, kind, zones, sub_load_pockets, start, "end", sent_at, notice from noticed
),

-- A typed notice may leave its kind, zones and pockets to the other messages of its call.
filled as (
    select
        * exclude (kind, zones, sub_load_pockets),
        coalesce(arg_min(kind, (notice != 'record', sent_at)) over whole_call, 'event') as call_kind,
        coalesce(zones, flatten(list(zones) filter (where zones is not null) over whole_call)) as zones,
        coalesce(
            if(call_kind = 'tdrp', sub_load_pockets, ['']),
            if(notice in ('record', 'activation', 'advisory') and zones is not null, [''], null),
            nullif(flatten(list(sub_load_pockets) filter (where sub_load_pockets is not null) over whole_call), []),
            ['']
        ) as pockets
    from messages
    window whole_call as (partition by event_id)
),

-- A notice with no start is of the hour before it was sent, and one with no end is an hour long. The order is that in
-- which calls give their id to others.
areas as (
    select
        filled.event_id,
        filled.call_kind as kind,
        zones.zone,
        pockets.pocket,
        {{ is_made_up('filled.event_id') }} as is_made_up,
        bool_or(filled.notice in ('record', 'activation')) as is_activated,
        bool_or(filled.notice = 'extension') as is_extended,
        bool_or(filled.notice = 'record') as has_record,
        coalesce(min(filled.start), {{ add_hours('min(least(filled.sent_at, filled."end"))', -1) }}) as starts_at,
        greatest(
            coalesce(min(filled."end") filter (where filled.notice = 'termination'), max(filled."end")),
            if(count(filled."end") = 0, {{ add_hours('starts_at', 1) }}, starts_at + interval 1 second)
        ) as ends_at,
        row_number() over (
            order by
                is_made_up, not is_activated, not is_extended, starts_at,
                filled.event_id, zones.zone, pockets.pocket
        ) as area_no
    from filled
    cross join unnest(filled.zones) as zones (zone)
    cross join unnest(filled.pockets) as pockets (pocket)
    group by filled.event_id, filled.call_kind, zones.zone, pockets.pocket
),

steps as (
    select
        own.area_no,
        min(other.area_no) as next_no
    from areas as own
    inner join areas as other on own.kind = other.kind and own.zone = other.zone and own.area_no > other.area_no
    where
        own.is_made_up
        and (other.is_activated or other.is_extended or not other.is_made_up)
        and (own.pocket = other.pocket or '' in (own.pocket, other.pocket))
        and own.starts_at < other.ends_at
        and other.starts_at < own.ends_at
    group by own.area_no
),

-- A termination may overlap only the extension, which overlaps the activation, which overlaps the typed call.
followed as (
    with recursive chain as (
        select * from steps
        union
        select chain.area_no, steps.next_no from chain inner join steps on chain.next_no = steps.area_no
    )

    select area_no, min(next_no) as next_no from chain
    group by area_no
)

select
    own.event_id as made_up_id,
    own.zone,
    own.pocket,
    coalesce(other.event_id, own.event_id) as event_id,
    coalesce(other.has_record and not other.is_made_up, false) as has_typed_record,
    coalesce((own.starts_at, own.ends_at) != (other.starts_at, other.ends_at), false) as has_other_times
from areas as own
left join followed on own.area_no = followed.area_no
left join areas as other on followed.next_no = other.area_no
where own.is_made_up
order by all
