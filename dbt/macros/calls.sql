{#- Each row of `wanted` (event_id, resource_id, program, zone, sub_load_pocket) with the event's area that it lies in.

    A TDRP call or a test that names only the other program reaches it too. `also` names more columns of the area. -#}
{% macro with_event_area(wanted, also=[]) -%}
    select wanted.*, areas.state, areas.schedule_no{% for name in also %}, areas.{{ name }}{% endfor %}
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


{#- Each clock hour that a row of `schedules` touches, and whether it is mandatory (ICAP Manual 4.12.4). -#}
{% macro hours_of_calls(schedules) -%}
    with noticed as (
        select
            events.*,
            if(
                events.advisory_at::timestamp <= events.advisory_at::date + to_hours(rules.advisory_by_hour::integer),
                rules.advisory_notice_hours,
                rules.late_advisory_notice_hours
            ) as advisory_hours,
            case
                when events.advisory_at is null and events.activation_at is null then events.starts_at
                when events.advisory_at is not null and events.activation_at is not null
                    then greatest(
                            {{ add_hours('events.advisory_at', 'advisory_hours') }},
                            {{ add_hours('events.activation_at', 'rules.activation_notice_hours') }}
                        )
            end as mandatory_from
        from {{ schedules }} as events
        left join {{ ref('rules') }} as rules on events.month = rules.month
    ),

    touched as (
        select
            *,
            unnest(range({{ hour_of('starts_at') }}, ends_at, interval 1 hour)) as hour
        from noticed
    )

    select
        event_id,
        schedule_no,
        hour,
        hour >= starts_at and {{ add_hours('hour', 1) }} <= ends_at as is_whole,
        is_test or (kind = 'event' and is_whole and coalesce(hour >= mandatory_from, false)) as is_mandatory
    from touched
{%- endmacro %}
