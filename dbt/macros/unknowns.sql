{#- SQL's sum, max, least and greatest pass over a null. With these, an unknown part makes the result unknown. -#}

{#- An aggregate. The order keeps the last bit the same in every run. -#}
{% macro whole_sum(value) -%}
    if(count({{ value }}) = count(*), list_sum(list_sort(list({{ value }}))), null)
{%- endmacro %}


{#- An aggregate, or with `over` a window function. -#}
{% macro whole_max(value, over='') -%}
    if(count({{ value }}) {{ over }} = count(*) {{ over }}, max({{ value }}) {{ over }}, null)
{%- endmacro %}


{% macro at_most(value, limit) -%}
    case when {{ value }} <= {{ limit }} then {{ value }} when {{ value }} > {{ limit }} then {{ limit }} end
{%- endmacro %}


{% macro at_least(value, limit) -%}
    case when {{ value }} >= {{ limit }} then {{ value }} when {{ value }} < {{ limit }} then {{ limit }} end
{%- endmacro %}


{% macro is_waived(finding_id) -%}
    coalesce({{ finding_id }} in (select subject from {{ source('store', 'decisions') }} where action = 'waive'), false)
{%- endmacro %}


{#- An aggregate over rows of a table of gaps: the first cause and its remedy. -#}
{% macro first_cause(gaps) -%}
    min({{ gaps }}.cause || '. ' || {{ gaps }}.remedy) filter (where not {{ gaps }}.is_waived)
{%- endmacro %}


{#- What a row of refusal_months' `successors` must share with the row that it ends. Null if a part is unknown. -#}
{% macro succession_key(row) -%}
    case {{ row }}.kind
        when 'enrollments' then {{ row }}.resource_id || chr(31) || {{ row }}.rip || chr(31) || {{ row }}.program
        when 'aggregation_moves' then {{ row }}.resource_id
        when 'strike_prices' then {{ row }}.aggregation_id
        when 'loss_factors' then {{ row }}.transmission_owner || chr(31) || {{ row }}.voltage_level
    end
{%- endmacro %}


{#- An aggregate that adds in a fixed order, so that its last bit never varies. `avg(... order by ...)` is slower. -#}
{% macro ordered_mean(value, position, condition) -%}
    list_avg(list_transform(
        list_sort(list([{{ position }}, {{ value }}]) filter (where {{ condition }})), lambda pair: pair[2]
    ))
{%- endmacro %}


{#- The id that the gate gives a finding with these texts, by the warehouse's own function. -#}
{% macro finding_id(code, subject, capability_period, observed, limit, detail) -%}
    finding_id([{{ code }}, {{ subject }}, {{ capability_period }}, {{ observed }}, {{ limit }}, {{ detail }}])
{%- endmacro %}
