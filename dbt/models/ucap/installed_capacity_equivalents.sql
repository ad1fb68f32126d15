-- UCAP over ICAP is factor times accreditation, weighted over members whose factors differ.
select
    sales.month,
    sales.aggregation_id,
    sales.auction,
    sales.mw as ucap_sold_mw,
    if(sales.mw = 0, 0, sales.mw * offers.icap_kw / nullif(offers.ucap_kw, 0)) as installed_capacity_equivalent_mw,
    sales.sale_id
from {{ ref('sales') }} as sales
left join {{ ref('aggregation_ucap') }} as offers using (month, aggregation_id)
where not sales.is_simulated
order by sales.month, sales.aggregation_id, sales.auction, sales.sale_id
