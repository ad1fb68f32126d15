{#- To the cent, half up. An amount too large to be real becomes null, which marks its statement incomplete. -#}
{% macro usd(amount) -%}
    try_cast(round(try_cast({{ amount }} as decimal(38, 7)), 2) as decimal(18, 2))
{%- endmacro %}


{% macro price_span(row) -%}
    if({{ row }}.auction = 'strip', {{ period_no(first_day(row ~ '.month')) }}::varchar, {{ row }}.month)
{%- endmacro %}


{#- $4.00, or $4.125: as many of four places as it has. Null if unknown. -#}
{% macro price_text(price) -%}
    regexp_replace(format('${:,.4f}', ({{ price }})::double), '0?0$', '')
{%- endmacro %}


{% macro kw_text(kw) -%}
    replace(format('{:,.1f} kW', ({{ kw }})::double), '.0 ', ' ')
{%- endmacro %}


{#- For each locality and period, what 1 kW of UCAP earns at the usual prices in that period and the next. -#}
{% macro year_prices() -%}
    select first_period_no, locality, if(count(usual) = 12, {{ whole_sum('usual') }}, null) as usd_per_kw_year
    from (
        select {{ period_no(first_day('month')) }} - unnest([0, 1]) as first_period_no, locality, usual_usd_per_kw_month as usual
        from {{ ref('month_prices') }}
    )
    group by all
{%- endmacro %}
