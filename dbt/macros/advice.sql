{#- What a site that stands alone makes of a declared value, in a season whose calls all go like one of delivery_record. -#}

{% macro season_factor(call, declared_kw) -%}
    if({{ declared_kw }} > 0, list_avg(list_transform(
        {{ call }}.hourly_kw, lambda hour_kw: {{ at_most('hour_kw / ' ~ declared_kw, 1) }}
    )), if({{ declared_kw }} = 0, 1, null))
{%- endmacro %}


{#- Declared kW that the best hour does not cover, which portfolio_performance would find short. -#}
{% macro season_short_kw(call, declared_kw) -%}
    {{ at_least(declared_kw ~ ' - ' ~ call ~ '.best_hour_kw', 0) }}
{%- endmacro %}


{#- What is sold, less the shortfall charge, less what next year's factor takes off the same value.
    In kW before losses and accreditation, which like the price are common to all three. -#}
{% macro season_net_kw(call, declared_kw, factor, deficiency_multiplier) -%}
    {{ factor }} * ({{ declared_kw }} - {{ deficiency_multiplier }} * {{ season_short_kw(call, declared_kw) }})
    - {{ declared_kw }} * (1 - {{ season_factor(call, declared_kw) }})
{%- endmacro %}


{#- Down to a whole kW. -#}
{% macro whole_kw(value) -%}
    floor({{ exact(value) }})
{%- endmacro %}
