{#- Each row of `wanted` (event_id, resource_id, program, zone, sub_load_pocket) with the event's area that it lies in.

    A TDRP call or a test that names only the other program reaches it too. -#}
{% macro with_event_area(wanted) -%}
    select wanted.*, areas.state, areas.schedule_no
    from {{ wanted }} as wanted
    inner join {{ ref('event_areas') }} as areas
        on wanted.event_id = areas.event_id and wanted.zone = areas.zone
    where
        (wanted.program = areas.program or areas.kind != 'event')
        and (areas.sub_load_pocket is null or wanted.sub_load_pocket = areas.sub_load_pocket)
    qualify
        row_number() over (
            partition by wanted.event_id, wanted.resource_id
            order by
                wanted.program = areas.program and areas.state != 'advised' desc,
                areas.sub_load_pocket is not null desc,
                areas.state = 'called' desc
        ) = 1
{%- endmacro %}


{#- ICAP Manual 4.12.4.8. An hour with no reading is unknown until its response deadline. It then performs at zero, and
    the gate warns of it. `readings` is a row of capacity_reductions. -#}
{% macro capacity_reduction_kw(response_type, acl_kw, readings) -%}
    case
        when {{ readings }}.is_awaited then null
        when {{ response_type }} = 'G' then greatest({{ readings }}.generator_kw, 0)
        when {{ acl_kw }} is null then null
        when {{ readings }}.net_kw is null then 0
        else greatest({{ acl_kw }} - greatest({{ readings }}.net_kw, 0), 0)
    end
{%- endmacro %}


{#- Whether intake made up this event_id, for a call that NYISO announced or that DRIS lists. -#}
{% macro is_made_up(event_id) -%}
    regexp_matches({{ event_id }}, '^auto-[0-9]{8}-')
{%- endmacro %}


{% macro latest_notices() -%}
    select * from ({{ latest(ref('stg_notices'), 'event_id, notice, sent_at, programs, zones, sub_load_pockets') }})
    where sent_at <= as_of()
{%- endmacro %}


{#- Rows of events or notices under the ids of call_ids. A row whose zones belong to several calls is split among them. -#}
{% macro with_call_ids(given, where='true') -%}
    select *, false as is_made_up from {{ given }} as given
    where not {{ is_made_up('given.event_id') }} or given.zones is null
    union all by name
    select
        given.* exclude (event_id, zones, sub_load_pockets),
        ids.event_id,
        list_sort(list_distinct(list(ids.zone))) as zones,
        if(
            bool_or(ids.pocket = '') or count(given.sub_load_pockets) = 0,
            any_value(given.sub_load_pockets),
            list_sort(list_distinct(list(ids.pocket)))
        ) as sub_load_pockets,
        true as is_made_up
    from {{ given }} as given
    inner join {{ ref('call_ids') }} as ids
        on given.event_id = ids.made_up_id and list_contains(given.zones, ids.zone)
    where {{ where }} and (ids.pocket = '' or coalesce(list_contains(given.sub_load_pockets, ids.pocket), true))
    group by all
{%- endmacro %}
