select
    resource_id,
    arg_max(resource_name, month) as resource_name
from {{ ref('enrollment_status') }}
group by resource_id
order by resource_id
