with sold as (
    select
        month,
        aggregation_id,
        sum(mw::decimal(18, 6))::double as aggregation_sold_mw
    from {{ ref('sales') }}
    where not is_simulated
    group by all
)

select
    accepted.month,
    accepted.resource_id,
    accepted.aggregation_id,
    sold.aggregation_sold_mw,
    count(reported.kw) over (partition by accepted.month, accepted.aggregation_id) > 0 as has_partial_sales_report,
    if(has_partial_sales_report, coalesce(reported.kw, 0), null) as reported_kw,
    coalesce(sold.aggregation_sold_mw > 0, true) and coalesce(reported_kw > 0, true) as is_sold
from {{ ref('accepted_scrs') }} as accepted
left join sold using (month, aggregation_id)
left join {{ ref('resource_sales') }} as reported using (month, resource_id)
