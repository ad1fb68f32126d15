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


{#- ICAP Manual 4.12.4.8. An hour with no reading performs at zero, and the gate warns of it. -#}
{% macro capacity_reduction_kw(response_type, acl_kw, readings) -%}
    case
        when {{ response_type }} = 'G' then greatest({{ readings }}.generator_kw, 0)
        when {{ acl_kw }} is null then null
        when {{ readings }}.net_kw is null then 0
        else greatest({{ acl_kw }} - greatest({{ readings }}.net_kw, 0), 0)
    end
{%- endmacro %}
