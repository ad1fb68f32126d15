select
    month,
    resource_id,
    acl_kw,
    net_acl_kw,
    declared_kw,
    status,
    reasons,
    decision,
    acl_basis,
    incremental_kw,
    shutdown_kw,
    net_acl_kw - declared_kw as cmd_kw,
    aggregation_id,
    rip,
    zone,
    capability_period,
    source,
    is_acl_known,
    nyiso_status
from {{ ref('enrollment_status') }}
where program = 'SCR'
order by month, resource_id
