select month as subject, aggregation_id, resource_id, declared_kw, ucap_kw, strike_price_usd_per_mwh
from {{ ref('resource_ucap') }}
left join {{ ref('strike_prices') }} using (month, aggregation_id)
order by aggregation_id, resource_id
