{#- MST 5.12.11.1.1. A missing reading is 0 kW here, and `enrollment_gaps` makes the ACL unknown. -#}
{% macro peak_hour_value_kw(readings, adjustments) -%}
    greatest(
        greatest(coalesce({{ readings }}.net_kw, 0), 0) + coalesce({{ adjustments }}.reduction_kw, 0),
        coalesce({{ adjustments }}.dsasp_baseline_kw, 0)
    )
{%- endmacro %}


{#- An aggregate: the mean of a group's highest values. -#}
{% macro mean_of_highest(value, count) -%}
    list_avg(list_slice(list_reverse_sort(list({{ value }})), 1, any_value({{ count }})::integer))
{%- endmacro %}


{#- For comparing with a limit or ranking: binary fractions must not decide a case that lies on the line. -#}
{% macro exact(value) -%}
    round({{ value }}, 6)
{%- endmacro %}


{#- A number as it reads in a message. -#}
{% macro shown(value) -%}
    regexp_replace(round({{ value }}, 3)::varchar, '\.0$', '')
{%- endmacro %}


{#- An aggregate: a group's first names, for a message. -#}
{% macro first_few(name, order=none) -%}
    array_to_string(list_slice(list({{ name }} order by {{ order or name }}), 1, 5), ', ')
    || if(count(*) > 5, concat(' and ', count(*) - 5, ' more'), '')
{%- endmacro %}
