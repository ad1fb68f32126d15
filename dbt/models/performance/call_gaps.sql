with required as (
    select * from {{ ref('calls') }}
    where is_required
),

awaited as (
    select event_id, resource_id, period_no, bool_or(is_mandatory) as bears_on_factor
    from {{ ref('capacity_reductions') }}
    where is_awaited
    group by all
)

-- A first test is on the highest declared value of its period so far.
select
    required.event_id,
    required.resource_id,
    required.period_no,
    gaps.finding_id,
    gaps.cause,
    gaps.remedy,
    gaps.is_waived,
    true as bears_on_factor
from required
inner join {{ ref('enrollment_gaps') }} as gaps on required.resource_id = gaps.resource_id
inner join {{ ref('accepted_scrs') }} as accepted
    on gaps.month = accepted.month and gaps.resource_id = accepted.resource_id
where
    if(
        gaps.month = required.enrollment_month,
        gaps.unknown_figure != 'acl' or (required.response_type != 'G' and not required.uses_verified_acl),
        required.kind = 'test_1'
        and required.declared_kw is null
        and accepted.period_no = required.period_no
        and gaps.month < required.enrollment_month
    )
union
select
    required.event_id, resource_id, required.period_no, gaps.finding_id, gaps.cause, gaps.remedy, gaps.is_waived, true
from required
inner join {{ ref('verification_gaps') }} as gaps using (capability_period, resource_id)
where
    required.response_type != 'G'
    and (required.uses_verified_acl or gaps.span in (required.enrollment_month, capability_period))
union all
select
    event_id,
    resource_id,
    awaited.period_no,
    dropouts.finding_id,
    coalesce(dropouts.cause, concat('The readings of ', resource_id, ' for ', event_id, ' are not all in yet')),
    coalesce(dropouts.remedy, 'Add them to inbox/meter/ or inbox/responses/ before the response deadline'),
    false,
    awaited.bears_on_factor
from awaited
left join (select * from {{ ref('dropouts') }} where not is_waived) as dropouts using (event_id, resource_id)
