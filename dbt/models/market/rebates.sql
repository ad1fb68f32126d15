select
    month,
    awards.area as locality,
    {{ whole_total('awarded_mw * (clearing_usd_per_kw_month - paid_usd_per_kw_month) * 1000') }} as rebate_usd
from {{ ref('auction_awards') }} as awards
left join {{ ref('supplier_ucap') }} as suppliers using (month, supplier_id)
where
    (awards.awarded_mw > 0 and awards.clearing_usd_per_kw_month > awards.paid_usd_per_kw_month)
    or (awards.awarded_mw is null and suppliers.price_cap is not null)
group by all
