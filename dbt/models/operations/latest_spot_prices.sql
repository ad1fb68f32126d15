-- With only later prices on record, the first of those.
select
    locality,
    coalesce(
        arg_max(price_usd_per_kw_month, month) filter (where month <= {{ month_of('as_of() + interval 1 month') }}),
        arg_min(price_usd_per_kw_month, month)
    ) as price_usd_per_kw_month
from {{ ref('spot_prices') }}
group by locality
