{#- To the cent, half up. An amount too large to be real becomes null, which marks its statement incomplete. -#}
{% macro usd(amount) -%}
    try_cast(round(try_cast({{ amount }} as decimal(38, 7)), 2) as decimal(18, 2))
{%- endmacro %}


{#- An aggregate: the sum, or null if any part is missing. -#}
{% macro whole_sum(value) -%}
    if(count({{ value }}) = count(*), sum({{ value }} order by {{ value }}), null)
{%- endmacro %}
