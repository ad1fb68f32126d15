with cleared as (
    select * from {{ awarded('strip', 'bid') }}
    union all
    select * from {{ awarded('monthly', 'bid') }}
),

bids as (
    select
        coalesce(months.month, checked.month) as month,
        checked.* exclude (month)
    from {{ ref('checked_bids') }} as checked
    left join {{ ref('market_months') }} as months
        on checked.month = if(checked.auction = 'strip', months.first_month, months.month)
)

select
    month,
    auction,
    order_no,
    bids.party,
    bids.locality,
    bids.mw as bid_mw,
    bids.price as bid_usd_per_kw_month,
    if(bids.rejected_because is null, cleared.mw, 0) as bought_mw,
    {{ usd('cleared.price') }}::double as paid_usd_per_kw_month,
    bids.rejected_because,
    bids.source
from bids
left join cleared using (month, auction, order_no)
order by month, auction, order_no
