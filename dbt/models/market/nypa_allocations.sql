select
    months.month,
    sales.supplier_id,
    sales.lse,
    sales.mw as contract_mw,
    plant.capability_mw,
    sum(sales.mw) over (partition by months.month, sales.supplier_id) as plant_sales_mw,
    if(
        plant.ucap_mw is null,
        null,
        least(plant.capability_mw / nullif(plant_sales_mw, 0), plant.requirement_fraction)
    ) as adjustment_factor,
    adjustment_factor * sales.mw as adjusted_icap_mw,
    adjusted_icap_mw * coalesce(plant.ucap_mw / nullif(plant.icap_mw, 0), 0) as ucap_mw,
    sales.source
from {{ given('nypa_sales', 'capability_period, supplier_id, lse') }} as sales
inner join {{ ref('market_months') }} as months on sales.capability_period = months.capability_period
left join {{ ref('supplier_ratings') }} as plant on months.month = plant.month and sales.supplier_id = plant.supplier_id
order by months.month, sales.supplier_id, sales.lse
