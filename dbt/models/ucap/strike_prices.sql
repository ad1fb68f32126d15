select
    months.month,
    strikes.aggregation_id,
    strikes.price as strike_price_usd_per_mwh,
    strikes.source
from {{ ref('auction_months') }} as months
inner join {{ ref('stg_strike_prices') }} as strikes on months.month >= strikes.month
where {{ is_visible('strikes', 'months.management_cutoff') }}
qualify {{ is_latest('strikes', 'months.month, strikes.aggregation_id', 'strikes.month') }}
order by months.month, strikes.aggregation_id
