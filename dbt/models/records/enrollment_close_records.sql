select
    month as subject,
    resource_id,
    rip,
    program,
    zone,
    acl_kw,
    net_acl_kw,
    declared_kw,
    coalesce(nyiso_status, if(status = 'rejected' or reasons is null, status, 'pending')) as status,
    reasons
from {{ ref('enrollment_status') }}
order by resource_id
