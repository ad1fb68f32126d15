with priced as (
    select
        sales.month,
        sales.aggregation_id,
        sales.auction,
        aggregations.rip,
        aggregations.locality,
        sales.mw,
        coalesce(sales.price_usd_per_kw_month, prices.price_usd_per_kw_month) as price_usd_per_kw_month,
        sales.source,
        sales.is_simulated or (sales.price_usd_per_kw_month is null and prices.is_simulated is true) as is_simulated
    from {{ ref('sales') }} as sales
    left join {{ ref('aggregations') }} as aggregations
        on
            sales.aggregation_id = aggregations.aggregation_id
            and aggregations.period_no = {{ period_no(first_day('sales.month')) }}
    left join {{ ref('auction_prices') }} as prices
        on sales.month = prices.month and sales.auction = prices.auction and aggregations.locality = prices.locality
)

select
    * exclude (source, is_simulated),
    {{ usd('if(mw = 0, 0, mw * price_usd_per_kw_month * 1000)') }} as capacity_usd,
    source,
    is_simulated
from priced
order by month, aggregation_id, auction
