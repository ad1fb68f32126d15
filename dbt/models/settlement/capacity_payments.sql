-- A simulated sale lapses once its auction has an actual price, and takes only what actual sales leave of the offer.
with standing as (
    select sales.* from {{ ref('sales') }} as sales
    where
        not sales.is_simulated or not exists (
            select 1 from {{ ref('auction_prices') }} as prices
            where sales.month = prices.month and sales.auction = prices.auction and prices.is_simulated is not true
        )
),

stacked as (
    select
        *,
        sum(mw) over (
            partition by month, aggregation_id order by is_simulated, auction != 'strip', auction, sale_id
        ) - mw as sold_before_mw
    from standing
),

limited as (
    select
        stacked.* exclude (mw),
        if(
            stacked.is_simulated,
            greatest(least(stacked.mw, {{ exact('coalesce(offers.offer_mw, 0) - stacked.sold_before_mw') }}), 0),
            stacked.mw
        ) as mw
    from stacked
    left join {{ ref('aggregation_ucap') }} as offers using (month, aggregation_id)
),

-- A strip has one price for its period, which need be given only for its first month.
auction_prices as (
    select *, {{ price_span('prices') }} as span from {{ ref('auction_prices') }} as prices
),

priced as (
    select
        sales.month,
        sales.aggregation_id,
        sales.auction,
        aggregations.rip,
        aggregations.locality,
        sales.mw,
        coalesce(sales.price_usd_per_kw_month, prices.price_usd_per_kw_month) as price_usd_per_kw_month,
        sales.source,
        sales.sale_id,
        sales.is_simulated or (sales.price_usd_per_kw_month is null and prices.is_simulated is true) as is_simulated
    from (select *, {{ price_span('limited') }} as span from limited) as sales
    left join {{ ref('aggregations') }} as aggregations
        on sales.month = aggregations.month and sales.aggregation_id = aggregations.aggregation_id
    left join auction_prices as prices
        on sales.span = prices.span and sales.auction = prices.auction and aggregations.locality = prices.locality
    qualify
        row_number() over (
            partition by sales.month, sales.aggregation_id, sales.auction, sales.sale_id
            order by prices.is_simulated is true asc, prices.month > sales.month asc, prices.month desc
        ) = 1
)

select
    * exclude (source, is_simulated, sale_id),
    {{ usd('if(mw = 0, 0, mw * price_usd_per_kw_month * 1000)') }} as capacity_usd,
    source,
    is_simulated,
    sale_id
from priced
order by month, aggregation_id, auction, sale_id
