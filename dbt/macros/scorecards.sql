{#- For each `key`, the factor of its counted `hours`, and the same less those where is_this_call. -#}
{% macro factors_with_and_without(hours, key) -%}
    with every_call as (
        select {{ key }}, {{ mean_factor(hours, 'adjusted_factor') }} as factor from {{ hours }} group by {{ key }}
    ),

    other_calls as (
        select {{ key }}, {{ mean_factor('others', 'adjusted_factor') }} as factor
        from every_call
        left join (select * from {{ hours }} where not is_this_call) as others using ({{ key }})
        group by {{ key }}
    )

    select
        {{ key }},
        other_calls.factor as factor_without,
        every_call.factor as factor_with,
        factor_with - factor_without as factor_change
    from every_call
    inner join other_calls using ({{ key }})
{%- endmacro %}
