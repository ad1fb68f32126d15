{#- Whether a call reaches a row of `responders`. Who else a test calls is decided by the test models. -#}
{% macro reaches(event, responder) -%}
    (
        list_contains({{ event }}.zones, {{ responder }}.zone)
        and case {{ event }}.kind
            when 'event' then list_contains({{ event }}.programs, {{ responder }}.responds_as)
            when 'tdrp'
                then {{ event }}.sub_load_pockets is null
                or list_contains({{ event }}.sub_load_pockets, {{ responder }}.sub_load_pocket)
            else {{ responder }}.program = 'SCR'
        end
    )
{%- endmacro %}
