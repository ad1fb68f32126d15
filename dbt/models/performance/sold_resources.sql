select
    accepted.month,
    accepted.resource_id,
    accepted.aggregation_id,
    sold.sales_kw / 1000 as aggregation_sold_mw,
    sold.has_partial_sales_report is true as has_partial_sales_report,
    if(sold.has_partial_sales_report, coalesce(reported.kw, 0), null) as reported_kw,
    coalesce(sold.sales_kw > 0, true) and (sold.has_partial_sales_report is not true or reported.kw > 0) is true
        as is_sold
from {{ ref('accepted_scrs') }} as accepted
left join {{ ref('resource_sales') }} as reported using (month, resource_id, aggregation_id)
left join {{ ref('aggregation_sales') }} as sold using (month, aggregation_id)
