with offers as (
    {% for auction in ['strip', 'monthly', 'spot'] %}
        select
            coalesce(months.month, offers.month) as month,
            '{{ auction }}' as auction,
            offers.* exclude (month),
            if(offers.rejected_because is null, cleared.mw, 0) as awarded_mw
        from {{ ref(auction ~ '_offers') }} as offers
        left join {{ ref(auction ~ '_clearing') }} as cleared
            on offers.month = cleared.month and offers.order_no = cleared.order_no and cleared.side = 'offer'
        left join {{ ref('market_months') }} as months
            on offers.month = months.{{ 'first_month' if auction == 'strip' else 'month' }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

-- Spare capped capacity can leave a locality cheaper than one around it. Its other sellers get the higher price.
best_prices as (
    select
        prices.month,
        prices.auction,
        unnest(localities.inner_localities) as area,
        prices.price_usd_per_kw_month
    from {{ ref('clearing_prices') }} as prices
    inner join {{ ref('market_months') }} as months on prices.month = months.month
    inner join {{ ref('localities') }} as localities
        on months.period_no = localities.period_no and prices.area = localities.locality
)

select
    month,
    auction,
    offers.order_no,
    offers.supplier_id,
    offers.party,
    area,
    offers.is_own,
    offers.mw as offered_mw,
    offers.asked_price as asked_usd_per_kw_month,
    offers.price as offer_usd_per_kw_month,
    offers.awarded_mw,
    prices.price_usd_per_kw_month as clearing_usd_per_kw_month,
    case
        when offers.price_cap is null then greatest(prices.price_usd_per_kw_month, best.price_usd_per_kw_month)
        when prices.price_usd_per_kw_month is not null then least(prices.price_usd_per_kw_month, offers.price_cap)
    end as paid_usd_per_kw_month,
    offers.rejected_because,
    offers.source
from offers
left join {{ ref('clearing_prices') }} as prices using (month, auction, area)
left join (
    select month, auction, area, max(price_usd_per_kw_month) as price_usd_per_kw_month from best_prices
    group by all
) as best using (month, auction, area)
order by month, auction, offers.order_no
