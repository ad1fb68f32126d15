select capability_period as subject, resource_id, verifies, verified_acl_kw, hours_to_report, hours_reported
from {{ ref('verified_acl') }}
order by resource_id
