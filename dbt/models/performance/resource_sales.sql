with in_time as (
    select reports.*
    from {{ ref('stg_resource_sales') }} as reports
    inner join {{ ref('auction_months') }} as months on reports.month = months.month
    where {{ is_visible('reports', 'months.partial_sales_cutoff') }}
    qualify {{ is_latest('reports', 'reports.month, reports.resource_id') }}
)

select
    in_time.*,
    enrolled.aggregation_id
from in_time
left join {{ ref('enrollment_rows') }} as enrolled using (month, resource_id)
