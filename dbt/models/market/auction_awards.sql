with offers as (
    {% for auction in ['strip', 'monthly', 'spot'] %}
        select
            coalesce(months.month, offers.month) as month,
            '{{ auction }}' as auction,
            offers.* exclude (month),
            coalesce(cleared.mw, 0) as awarded_mw
        from {{ ref(auction ~ '_offers') }} as offers
        left join {{ ref(auction ~ '_clearing') }} as cleared
            on offers.month = cleared.month and offers.order_no = cleared.order_no and cleared.side = 'offer'
        left join {{ ref('market_months') }} as months
            on offers.month = months.{{ 'first_month' if auction == 'strip' else 'month' }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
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
    if(
        prices.price_usd_per_kw_month > offers.price_cap, offers.price_cap, prices.price_usd_per_kw_month
    ) as paid_usd_per_kw_month,
    offers.rejected_because,
    offers.source
from offers
left join {{ ref('clearing_prices') }} as prices using (month, auction, area)
order by month, auction, offers.order_no
