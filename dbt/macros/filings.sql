{#- Whether a row of filing_refusals may be of this site. One that names nobody is anybody's. -#}
{% macro may_be_of(refused, site) -%}
    coalesce({{ refused }}.resource_id = {{ site }}.resource_id, {{ refused }}.account_number = {{ site }}.account_number, true)
{%- endmacro %}


{#- Whether it may be of this hour. -#}
{% macro may_be_in(refused, hour) -%}
    coalesce({{ refused }}.hour = {{ hour }}, {{ refused }}.first_day = {{ hour }}::date, true)
{%- endmacro %}
