{#- The latest row of each key of one of the market's kinds. They have no cutoffs. -#}
{% macro given(kind, key) -%}
    ({{ latest('(' ~ staged(source('inbox', kind)) ~ ')', key) }})
{%- endmacro %}


{#- The innermost locality that has a zone. -#}
{% macro locality_of(period_no, zone) -%}
    (
        select arg_min(nest.locality, nest.size_rank)
        from {{ ref('localities') }} as nest
        where nest.period_no = {{ period_no }} and list_contains(nest.zones, {{ zone }})
    )
{%- endmacro %}


{#- Whether capacity in an area counts toward a row of `localities`. Imports count toward the NYCA only. -#}
{% macro counts_toward(area, locality) -%}
    ({{ locality }}.locality = 'NYCA' or list_contains({{ locality }}.inner_localities, {{ area }}))
{%- endmacro %}


{% macro is_whole_steps(mw, rules) -%}
    ({{ exact(mw ~ ' * 1000 / ' ~ rules ~ '.auction_step_kw') }} % 1 = 0)
{%- endmacro %}


{% macro in_whole_steps(mw, rules) -%}
    (floor({{ exact(mw ~ ' * 1000 / ' ~ rules ~ '.auction_step_kw') }}) * {{ rules }}.auction_step_kw / 1000)
{%- endmacro %}


{#- An aggregate. Decimals make it the same in any order. -#}
{% macro total(value) -%}
    sum(({{ value }})::decimal(24, 9))::double
{%- endmacro %}


{#- The same, or null if any part is unknown. -#}
{% macro whole_total(value) -%}
    if(count({{ value }}) = count(*), {{ total(value) }}, null)
{%- endmacro %}


{#- `greatest` and `least` pass over a null. These two keep it, but the lesser of 0 MW and any amount is 0 MW. -#}
{% macro not_negative(value) -%}
    if({{ value }} < 0, 0, {{ value }})
{%- endmacro %}


{% macro lesser_mw(one, other) -%}
    if({{ one }} + {{ other }} is null, if({{ one }} = 0 or {{ other }} = 0, 0, null), least({{ one }}, {{ other }}))
{%- endmacro %}


{#- A price of a row of `localities`, for a kW-month of UCAP, by the factors of a row of `peaking_plants`. -#}
{% macro curve_price(name, localities, plant, eford) -%}
    {{ usd(
        usd(localities ~ '.' ~ name ~ '_price / if(' ~ localities ~ ".prices_per = 'year', 12, 1)")
        ~ '::double / if(' ~ plant ~ '.is_used, ' ~ plant ~ '.ucap_per_icap, 1 - ' ~ eford ~ ')'
    ) }}::double
{%- endmacro %}


{#- Whether a day lies in the DMNC test period of its own season (2003 ICAP Manual 4.2.1). -#}
{% macro is_in_test_period(day) -%}
    (strftime({{ day }}, '%m-%d') between '06-01' and '09-15' or strftime({{ day }}, '%m-%d') not between '04-16' and '10-31')
{%- endmacro %}
