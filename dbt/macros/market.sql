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
