-- As a locality sees it: what an inner one bought at a higher price comes at any price, and an import that a limit
-- turned away does not come at all.
with offers as (
    select
        results.month,
        results.locality,
        awards.offer_usd_per_kw_month as price,
        awards.awarded_mw,
        awards.offered_mw - awards.awarded_mw as left_mw,
        prices.unrounded_usd_per_kw_month as clearing_price
    from {{ ref('spot_results') }} as results
    inner join {{ ref('market_months') }} as months on results.month = months.month
    inner join {{ ref('localities') }} as localities
        on months.period_no = localities.period_no and results.locality = localities.locality
    inner join {{ ref('clearing_prices') }} as prices
        on results.month = prices.month and results.locality = prices.area and prices.auction = 'spot'
    inner join {{ ref('auction_awards') }} as awards
        on results.month = awards.month and {{ counts_toward('awards.area', 'localities') }}
    where awards.auction = 'spot' and awards.rejected_because is null
),

blocks as (
    select month, locality, 0 as price, certified_mw as mw from {{ ref('spot_results') }}
    union all
    select month, locality, if({{ exact('price - clearing_price') }} > 0, 0, price) as price, awarded_mw from offers
    union all
    select month, locality, price, left_mw from offers
    where {{ exact('price - clearing_price') }} >= 0
)

select
    month,
    locality,
    price as price_usd_per_kw_month,
    {{ total('mw') }} as step_mw,
    sum(step_mw) over (partition by month, locality order by price) as cumulative_mw
from blocks
group by month, locality, price
having step_mw > 0
order by month, locality, price
