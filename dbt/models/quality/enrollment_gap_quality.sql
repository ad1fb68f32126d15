select
    gaps.*,
    enrolled.aggregation_id,
    enrolled.capability_period,
    enrolled.program = 'SCR'
    and enrolled.status = 'accepted'
    and (gaps.unknown_figure != 'acl' or enrolled.nyiso_status is null) as is_offer_affected
from {{ ref('enrollment_gaps') }} as gaps
inner join {{ ref('enrollment_status') }} as enrolled using (month, resource_id)
where
    enrolled.status = 'accepted'
    -- The subscribed values of a request for existing ACL data follow on its approval.
    or (enrolled.status = 'pending' and not (enrolled.use_existing_acl and gaps.unknown_figure = 'declared value'))
union all by name
select
    enrolled.month,
    enrolled.resource_id,
    'status' as unknown_figure,
    'provisional_renewal_unknown' as code,
    concat(
        'Whether ', enrolled.resource_id, ' may have a provisional ACL again in ', enrolled.capability_period,
        ' is unknown: its meter was installed during ', coverage.capability_period, ', and zone ', enrolled.zone,
        '''s peak hours of that period are not all known'
    ) as cause,
    'Put NYISO''s posted hours in inbox/peak_hours/, or give nyiso_status on the enrollment' as remedy,
    false as is_waived,
    enrolled.aggregation_id,
    enrolled.capability_period,
    enrolled.status = 'accepted' as is_offer_affected
from {{ ref('enrollment_status') }} as enrolled
left join {{ ref('peak_hour_coverage') }} as coverage
    on enrolled.period_no - 2 = coverage.period_no and enrolled.zone = coverage.zone
where enrolled.is_renewal_unknown
