{#- The value of each rule in each of `months`: the user's, or else the shipped one. -#}
{% macro rules_for(months) -%}
    with supplied as (
        {{ latest(ref('stg_parameters'), 'name, locality, effective_from') }}
    ),

    shipped as (
        select * from {{ ref('rule_values') }}
    ),

    -- A supplied value with no locality applies to each locality in which that rule has a value.
    offered as (
        select
            supplied.name,
            known.locality,
            supplied.value,
            supplied.effective_from,
            -- NYISO sets an accreditation factor for one capability year, which ends on 30 April.
            coalesce(
                supplied.effective_to,
                if(
                    supplied.name like '%accreditation_factor',
                    make_date({{ period_no('supplied.effective_from') }} // 2 + 1, 4, 30),
                    null
                )
            ) as effective_to,
            concat_ws(': ', supplied.cited_as, supplied.source) as source,
            true as is_confirmed,
            true as is_supplied,
            supplied.locality is not null as is_specific
        from supplied
        inner join (select distinct shipped.name, shipped.locality from shipped) as known
            on supplied.name = known.name and (supplied.locality is null or supplied.locality = known.locality)
        union all
        select
            name,
            locality,
            value,
            effective_from,
            effective_to,
            source,
            is_confirmed,
            false as is_supplied,
            true as is_specific
        from shipped
    )

    select
        months.month,
        offered.name,
        offered.locality,
        offered.value,
        offered.source,
        offered.is_confirmed,
        offered.is_supplied
    from {{ months }} as months
    inner join offered
        on months.first_day between offered.effective_from and coalesce(offered.effective_to, months.first_day)
    qualify
        row_number() over (
            partition by months.month, offered.name, offered.locality
            order by offered.is_supplied desc, offered.effective_from desc, offered.is_specific desc
        ) = 1
    order by months.month, offered.name, offered.locality
{%- endmacro %}


{#- UCAP as it can be offered: rounded to 0.001 kW, and then down to the step of that month's `rules`. -#}
{% macro offered_mw(ucap_kw, rules) -%}
    floor(round({{ ucap_kw }}, 3) / {{ rules }}.offer_step_kw) * {{ rules }}.offer_step_kw / 1000
{%- endmacro %}
