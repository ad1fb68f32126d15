{#- The first of these deadlines that is still ahead. -#}
{% macro next_of(deadlines) -%}
    case {% for deadline in deadlines %} when {{ deadline }} >= as_of() then {{ deadline }} {% endfor %} end
{%- endmacro %}


{#- The first three of a list of texts, and how many more there are. -#}
{% macro some_of(texts) -%}
    if(
        contains({{ texts }}[1], ','),
        array_to_string(list_slice({{ texts }}, 1, 3), '; '),
        array_to_string(list_slice({{ texts }}, 1, 3), ', ')
    )
    || if(len({{ texts }}) > 3, concat(' and ', len({{ texts }}) - 3, ' more'), '')
{%- endmacro %}


{#- An aggregate: the distinct values that are not null, in order. -#}
{% macro distinct_list(value) -%}
    list_sort(list_distinct(list({{ value }})))
{%- endmacro %}


{% macro site_label(resource_id, resource_name) -%}
    concat({{ resource_id }}, ' (' || {{ resource_name }} || ')')
{%- endmacro %}


{#- An aggregate: "2021-06", or "2021-06 to 2021-08". Null with no month. -#}
{% macro month_span(month) -%}
    (min({{ month }}) || concat(' to ' || nullif(max({{ month }}), min({{ month }}))))
{%- endmacro %}


{#- An aggregate over months: the sum of the known charges, and how many are unknown. -#}
{% macro charges_text(usd, is_charged='true') -%}
    concat_ws(
        ', and ',
        format('${:,.2f}', sum({{ usd }})::double),
        'an amount not yet known for ' || nullif(count(*) filter (where {{ is_charged }} and {{ usd }} is null), 0)
        || ' of the months'
    )
{%- endmacro %}


{% macro mw_text(mw) -%}
    format('{:,.1f} MW', ({{ mw }})::double)
{%- endmacro %}


{#- Quoted, unless a shell would take it as it is. -#}
{% macro shell_word(text) -%}
    if(
        regexp_full_match({{ text }}, '\w[\w./-]*'),
        {{ text }},
        chr(39) || replace({{ text }}, chr(39), chr(39) || '\' || chr(39) || chr(39)) || chr(39)
    )
{%- endmacro %}


{#- A command to paste. -#}
{% macro decision_command(action, subject, options="''") -%}
    'ucap {{ action }} ' || {{ shell_word(subject) }} || {{ options }} || ' --by NAME --reason TEXT'
{%- endmacro %}
