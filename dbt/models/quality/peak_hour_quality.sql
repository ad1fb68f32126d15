with called as (
    select distinct
        unnest([events.capability_period, events.month]) as span,
        zones.zone
    from {{ ref('events') }} as events
    cross join unnest(events.zones) as zones (zone)
),

-- An ACL that made us reject a resource matters as much as one that is offered, and so does a final Verified ACL.
resting as (
    select
        enrolled.month,
        enrolled.aggregation_id,
        enrolled.capability_period,
        enrolled.zone,
        enrolled.resource_id,
        coverage.capability_period as span
    from {{ ref('enrollment_status') }} as enrolled
    inner join {{ ref('peak_hour_coverage') }} as coverage
        on enrolled.period_no - 2 = coverage.period_no and enrolled.zone = coverage.zone
    where enrolled.acl_basis = 'computed' and enrolled.status != 'denied' and not enrolled.is_refused
    union all
    select
        accepted.month,
        accepted.aggregation_id,
        capability_period,
        spans.zone,
        resource_id,
        spans.span
    from {{ ref('accepted_scrs') }} as accepted
    inner join {{ ref('verification_spans') }} as spans using (capability_period, resource_id)
    inner join {{ ref('verified_acl') }} as verified using (capability_period, resource_id)
    where verified.is_final and spans.span in (accepted.month, accepted.capability_period)
)

select
    resting.month,
    resting.aggregation_id,
    resting.capability_period,
    zone,
    span as like_period,
    coverage.basis,
    {{ first_few('resting.resource_id') }} as resources
from resting
inner join {{ ref('peak_hour_spans') }} as coverage using (span, zone)
semi join called using (span, zone)
where coverage.basis is not null
group by all
