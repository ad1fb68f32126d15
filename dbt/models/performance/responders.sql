{{ config(materialized='view') }}

select
    enrolled.*,
    if(enrolled.program = 'SCR' and sold.is_sold, 'SCR', 'EDRP') as responds_as,
    (enrolled.acl_basis = 'provisional' or enrolled.incremental_kw > 0)
    and verified.is_final is true
    and (verified.verified_acl_kw is not null or verified.unknown_because is not null) as uses_verified_acl,
    case
        when uses_verified_acl then if(verified.unknown_because is null, verified.verified_acl_kw, null)
        when enrolled.is_acl_known then enrolled.net_acl_kw
    end as applicable_acl_kw
from {{ ref('enrollment_status') }} as enrolled
left join {{ ref('sold_resources') }} as sold using (month, resource_id)
left join {{ ref('verified_acl') }} as verified using (capability_period, resource_id)
where enrolled.status = 'accepted'
