select reports.*
from {{ ref('stg_resource_sales') }} as reports
inner join {{ ref('auction_months') }} as months on reports.month = months.month
where {{ counts('reports', 'months.partial_sales_cutoff') }}
qualify {{ is_latest('reports', 'reports.month, reports.resource_id') }}
