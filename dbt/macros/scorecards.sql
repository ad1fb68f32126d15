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


{#- For each `key`, how much higher the factor of its counted `hours` would be if those where is_this_call were 1.

    Until a call's readings are in, nobody can tell how many of its hours count. -#}
{% macro factor_lost(hours, key) -%}
    select
        {{ key }},
        case
            when {{ exact(whole_sum('if(is_this_call, 1 - adjusted_factor, 0)')) }} = 0 then 0
            when count(adjusted_factor) = count(*)
                then {{ whole_sum('if(is_this_call, 1 - adjusted_factor, 0)') }} / count(*)
        end as factor_lost
    from {{ hours }}
    group by {{ key }}
{%- endmacro %}


{#- For each month and locality with UCAP, what 1 kW of ICAP earns at a factor of 1 in each of the two periods whose
    factors rest on that month's calls: the like period of next year, and the one that follows it.

    NYISO sets accreditation a year at a time. Until a month's is known, that of the call's month stands in. -#}
{% macro icap_worth() -%}
    with priced as (
        select
            enrolled.month,
            enrolled.locality,
            prices.month as priced_month,
            {{ period_no(first_day('prices.month')) }} - {{ period_no(first_day('enrolled.month')) }} as periods_later,
            prices.usual_usd_per_kw_month * coalesce(rules.value, enrolled.accreditation_factor) as usd_per_kw
        from (select distinct month, locality, accreditation_factor from {{ ref('resource_ucap') }}) as enrolled
        inner join {{ ref('month_prices') }} as prices on enrolled.locality = prices.locality
        left join {{ ref('rules_in_force') }} as rules
            on prices.month = rules.month and prices.locality = rules.locality and rules.name = 'accreditation_factor'
        where periods_later in (2, 3)
    )

    select
        month,
        locality,
        min(priced_month) as first_cost_month,
        max(priced_month) as last_cost_month,
        {{ whole_sum('if(periods_later = 2, usd_per_kw, 0)') }} as like_usd_per_icap_kw,
        {{ whole_sum('if(periods_later = 3, usd_per_kw, 0)') }} as following_usd_per_icap_kw
    from priced
    group by month, locality
{%- endmacro %}


{#- Over a row with icap_kw, the two periods' factors lost and icap_worth's columns. No miss costs $0 at any price. -#}
{% macro miss_usd() -%}
    {{ usd(
        'if(like_factor_lost = 0 and following_factor_lost = 0, 0, icap_kw * '
        ~ '(like_factor_lost * like_usd_per_icap_kw + following_factor_lost * following_usd_per_icap_kw))'
    ) }}
{%- endmacro %}
