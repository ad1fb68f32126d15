with furthest as (
    select * from {{ ref('event_areas') }}
    qualify
        rank() over (
            partition by event_id order by list_position(['called', 'advised', 'unclear', 'cancelled'], state)
        ) = 1
)

select
    event_id,
    kind,
    list_sort(list_distinct(list(program))) as programs,
    nullif(list_sort(list_distinct(list(zone))), []) as zones,
    if(count(sub_load_pocket) = count(*), list_sort(list_distinct(list(sub_load_pocket))), null) as sub_load_pockets,
    min(starts_at) as starts_at,
    max(ends_at) as ends_at,
    min(advisory_at) as advisory_at,
    min(activation_at) as activation_at,
    array_to_string(list_sort(list_distinct(flatten(list(sources)))), '; ') as source,
    state
from furthest
group by event_id, kind, state
order by min(starts_at), event_id
