with latest_sales as (
    {{ latest(ref('stg_sales'), 'month, aggregation_id, auction', 'is_simulated is not true') }}
)

select
    month,
    aggregation_id,
    auction,
    mw,
    price as price_usd_per_kw_month,
    source,
    is_simulated is true as is_simulated
from latest_sales
order by month, aggregation_id, auction
