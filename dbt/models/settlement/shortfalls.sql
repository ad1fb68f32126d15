with short as (
    select
        month,
        kind,
        resource_id as subject,
        rip,
        zone,
        shortfall_kw,
        is_final,
        working,
        unknown_because
    from {{ ref('resource_shortfalls') }}
    where is_greatest and coalesce(shortfall_kw > 0, true)
    union all by name
    select
        month,
        'oversold' as kind,
        aggregation_id as subject,
        rip,
        zone,
        oversold_kw as shortfall_kw,
        bought_back_kw,
        is_final,
        concat(
            {{ shown('sold_kw') }}, ' kW sold - ', {{ shown('resources_short_kw') }}, ' charged to resources - ',
            {{ shown('oversold_above_kw') }}, ' kW of UCAP to the nearest 100'
        ) as working,
        first_cause as unknown_because
    from {{ ref('aggregation_positions') }}
    where oversold_kw is distinct from 0
    union all by name
    select
        month,
        'spot_only' as kind,
        aggregation_id as subject,
        rip,
        zone,
        spot_only_sold_kw as shortfall_kw,
        is_final,
        concat(
            {{ shown('outside_spot_kw') }}, ' kW sold outside the spot auction, where ', {{ shown('free_kw') }},
            ' kW may be, less what is charged already'
        ) as working,
        first_cause as unknown_because
    from {{ ref('aggregation_positions') }}
    where spot_only_sold_kw is distinct from 0
    union all by name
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
            ' shown', ' at ' || {{ clock('best_hour') }}, ' - ', {{ shown('second_test_kw') }},
            ' from the second test'
        ) as working,
        unknown_because
    from {{ ref('portfolio_performance') }}
    where shortfall_kw > 0 or unknown_because is not null
),

weighted as (
    select
        short.*,
        coalesce(short.bought_back_kw, 0) * rules.buy_back_multiplier
        + (short.shortfall_kw - coalesce(short.bought_back_kw, 0)) * rules.deficiency_multiplier as charged_kw,
        concat(
            if(short.bought_back_kw > 0, concat('(', {{ shown('short.bought_back_kw') }}, ' kW bought back x '), ''),
            if(short.bought_back_kw > 0, {{ shown('rules.buy_back_multiplier') }} || ' + ', ''),
            {{ shown('short.shortfall_kw - coalesce(short.bought_back_kw, 0)') }}, ' kW x ',
            {{ shown('rules.deficiency_multiplier') }}, if(short.bought_back_kw > 0, ')', '')
        ) as weighting
    from short
    left join {{ ref('rules') }} as rules on short.month = rules.month
)

select
    weighted.month,
    weighted.kind,
    weighted.subject,
    weighted.rip,
    weighted.zone,
    weighted.shortfall_kw,
    prices.price_usd_per_kw_month as spot_usd_per_kw_month,
    {{ usd('prices.price_usd_per_kw_month * weighted.charged_kw') }} as charge_usd,
    weighted.is_final,
    if(
        weighted.shortfall_kw is null,
        weighted.unknown_because,
        concat(
            weighted.working, ' = ', {{ shown('weighted.shortfall_kw') }}, ' kW short; ', weighted.weighting, ' x ',
            coalesce(
                '$' || {{ shown('prices.price_usd_per_kw_month') }} || ' = $' || charge_usd,
                'a spot price that is not in'
            )
        )
    ) as working,
    weighted.bought_back_kw
from weighted
inner join {{ ref('zones') }} as zones on weighted.zone = zones.zone
left join {{ ref('spot_prices') }} as prices
    on weighted.month = prices.month and zones.locality = prices.locality
order by weighted.month, weighted.kind, weighted.subject
