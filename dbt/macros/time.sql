{#- The session's time zone is New York's, so days, months and hours are read on its clock. -#}

{% macro month_of(moment) -%}
    strftime(({{ moment }})::date, '%Y-%m')
{%- endmacro %}


{#- Capability periods are numbered in order: summers are even, and the prior like period is two less. -#}
{% macro period_no(moment) -%}
    ((year({{ moment }}) * 12 + month({{ moment }}) - 5) // 6)::integer
{%- endmacro %}


{% macro first_day(month) -%}
    ({{ month }} || '-01')::date
{%- endmacro %}


{#- Through the epoch, because truncating on the clock merges the two hours of the autumn change. -#}
{% macro hour_of(moment) -%}
    to_timestamp(epoch({{ moment }})::bigint // 3600 * 3600)
{%- endmacro %}


{% macro add_hours(moment, hours) -%}
    ({{ moment }} + to_seconds(3600 * ({{ hours }})))
{%- endmacro %}


{#- An instant as users read it. -#}
{% macro clock(moment) -%}
    strftime(({{ moment }})::timestamp, '%Y-%m-%d %H:%M')
{%- endmacro %}


{% macro period_start(moment) -%}
    make_date({{ period_no(moment) }} // 2, 5 + {{ period_no(moment) }} % 2 * 6, 1)
{%- endmacro %}
