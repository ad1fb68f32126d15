{{ config(materialized='view') }}

select
    enrolled.*,
    if(enrolled.program = 'SCR' and sold.is_sold, 'SCR', 'EDRP') as responds_as,
    (enrolled.acl_basis = 'provisional' or enrolled.incremental_kw > 0)
    and verified.is_final is true
    and (verified.verified_acl_kw is not null or verified.unknown_because is not null) as uses_verified_acl,
    coalesce(reports.reported_kw, 0) as reported_shutdown_kw,
    greatest(enrolled.shutdown_kw, reports.reported_ahead_kw) as applied_shutdown_kw,
    if(enrolled.is_acl_known, enrolled.net_acl_kw + enrolled.shutdown_kw - applied_shutdown_kw, null)
        as lowered_acl_kw,
    case
        when not uses_verified_acl then lowered_acl_kw
        when verified.unknown_because is not null then null
        when applied_shutdown_kw > 0 then {{ at_most('verified.verified_acl_kw', 'lowered_acl_kw') }}
        else verified.verified_acl_kw
    end as applicable_acl_kw
from {{ ref('enrollment_status') }} as enrolled
left join {{ ref('sold_resources') }} as sold using (month, resource_id)
left join {{ ref('reported_shutdowns') }} as reports using (month, resource_id)
left join {{ ref('verified_acl') }} as verified using (capability_period, resource_id)
where enrolled.status = 'accepted'
