with latest_sales as (
    {{ latest(ref('stg_sales'), 'month, aggregation_id, auction') }}
)

select
    month,
    aggregation_id,
    auction,
    mw,
    price as price_usd_per_kw_month,
    source
from latest_sales
order by month, aggregation_id, auction
