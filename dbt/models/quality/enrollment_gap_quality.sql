select
    gaps.*,
    enrolled.aggregation_id,
    enrolled.capability_period,
    enrolled.program = 'SCR'
    and enrolled.status = 'accepted'
    and (gaps.unknown_figure != 'acl' or enrolled.nyiso_status is null) as is_offer_affected
from {{ ref('enrollment_gaps') }} as gaps
inner join {{ ref('enrollment_status') }} as enrolled using (month, resource_id)
where enrolled.status in ('accepted', 'pending')
