select
    month,
    area as locality,
    {{ total('awarded_mw * (clearing_usd_per_kw_month - paid_usd_per_kw_month) * 1000') }} as rebate_usd
from {{ ref('auction_awards') }}
where awarded_mw > 0 and clearing_usd_per_kw_month > paid_usd_per_kw_month
group by all
