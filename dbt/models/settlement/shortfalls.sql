with short as (
    select
        month,
        kind,
        resource_id as subject,
        rip,
        zone,
        shortfall_kw,
        true as is_final,
        working
    from {{ ref('resource_shortfalls') }}
    where is_greatest
    union all
    select
        month,
        'oversold' as kind,
        aggregation_id as subject,
        rip,
        zone,
        oversold_kw as shortfall_kw,
        true as is_final,
        concat(
            {{ shown('sold_kw - invalid_kw') }}, ' kW sold on an offer of ', {{ shown('offer_kw') }}, ' kW'
        ) as working
    from {{ ref('aggregation_positions') }}
    where oversold_kw > 0
    union all
    select
        month,
        'spot_only' as kind,
        aggregation_id as subject,
        rip,
        zone,
        spot_only_sold_kw as shortfall_kw,
        true as is_final,
        concat(
            {{ shown('least(outside_spot_kw, offer_kw)') }}, ' kW sold outside the spot auction, where ',
            {{ shown('ucap_kw - spot_only_kw') }}, ' kW may be'
        ) as working
    from {{ ref('aggregation_positions') }}
    where spot_only_sold_kw > 0
    union all
    select
        month,
        'portfolio' as kind,
        concat(rip, ' zone ', zone) as subject,
        rip,
        zone,
        shortfall_kw,
        is_final,
        concat(
            {{ shown('sold_kw') }},
            ' kW sold - ',
            {{ shown('excluded_kw') }},
            ' excluded - ',
            {{ shown('best_hour_kw') }},
            ' shown at ', strftime(best_hour::timestamp, '%Y-%m-%d %H:%M'), ' - ', {{ shown('second_test_kw') }},
            ' from the second test'
        ) as working
    from {{ ref('portfolio_performance') }}
    where shortfall_kw > 0
)

select
    short.month,
    short.kind,
    short.subject,
    short.rip,
    short.zone,
    short.shortfall_kw,
    prices.price_usd_per_kw_month as spot_usd_per_kw_month,
    {{ usd('rules.deficiency_multiplier * prices.price_usd_per_kw_month * short.shortfall_kw') }} as charge_usd,
    short.is_final,
    short.working
from short
inner join {{ ref('zones') }} as zones on short.zone = zones.zone
left join {{ ref('rules') }} as rules on short.month = rules.month
left join {{ ref('spot_prices') }} as prices
    on short.month = prices.month and zones.locality = prices.locality
order by short.month, short.kind, short.subject
