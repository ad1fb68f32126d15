-- The offer's own steps, for the months still open to a RIP that has no enrollment in their period.
-- A site with no new ACL is taken to be accepted or rejected as it is today.
with accepted as (
    select
        months.month,
        carried.*
    from {{ ref('carried_enrollments') }} as carried
    inner join {{ ref('months') }} as months on carried.period_no = months.period_no
    inner join {{ ref('calendar') }} as windows on windows.milestone = 'enrollment' and months.month = windows.subject
    where
        carried.program = 'SCR' and carried.status = 'accepted' and not carried.has_rip_enrolled
        and (carried.acl_kw is not null or carried.from_status != 'rejected')
        and windows.closes_at > as_of()
),

members as (
    {{ history_of('accepted') }}
),

member_hours as (
    {{ aggregation_hours('members') }}
),

by_aggregations as (
    {{ factors_of_aggregations('accepted', 'member_hours') }}
),

like_period_sites as (
    select distinct
        periods.capability_period,
        periods.period_no,
        earlier.resource_id
    from (select distinct capability_period, period_no from accepted) as periods
    inner join {{ ref('accepted_scrs') }} as earlier on periods.period_no - 2 = earlier.period_no
),

by_resources as (
    {{ factors_of_resources('like_period_sites') }}
),

weights as (
    {{ factor_weights('by_resources') }}
),

{% for name, key in [('by_rips', 'capability_period, rip'), ('by_program', 'capability_period')] %}
    {{ name }} as (
        select *, {{ at_most('raw_factor', 1) }} as factor from ({{ weighted_factors(key, 'weights') }})
    ),
{% endfor %}

applied as (
    {{ factors_applied('accepted', 'members', 'by_aggregations', 'by_rips', 'by_program') }}
),

loss_factors as (
    {{ monthly_loss_factors(ref('months')) }}
),

called as (
    select distinct rip, period_no + unnest([2, 3]) as period_no from {{ ref('performance_hours') }}
),

-- A factor is not known if it is 1 for want of any, if it is for a site whose record this home does not have, or if all
-- the calls that will set it are still to come.
known as (
    select
        accepted.*,
        zones.locality,
        loss_factors.loss_factor,
        applied.factor as factor_so_far,
        accreditation.value as new_accreditation_factor,
        case
            when applied.is_factor_posted then applied.factor
            when applied.factor_basis = 'none' or (members.has_history and not members.is_on_record) then null
            when called.rip is not null or accepted.period_no - 2 < {{ period_no('as_of()') }} then applied.factor
        end as new_factor
    from accepted
    inner join applied using (month, resource_id)
    inner join members using (month, resource_id)
    inner join {{ ref('zones') }} as zones using (zone)
    left join called on accepted.rip = called.rip and accepted.period_no = called.period_no
    left join loss_factors using (month, transmission_owner, voltage_level)
    left join {{ ref('rules_in_force') }} as accreditation
        on
            accepted.month = accreditation.month
            and zones.locality = accreditation.locality
            and accreditation.name = 'accreditation_factor'
),

-- An assumption: today's figure stands in for one that is not known yet.
filled as (
    select
        known.*,
        coalesce(known.new_factor, today.factor, known.factor_so_far) as factor,
        coalesce(known.new_accreditation_factor, earlier.value) as accreditation_factor
    from known
    left join {{ ref('resource_ucap') }} as today
        on known.from_month = today.month and known.resource_id = today.resource_id
    asof left join (select * from {{ ref('rules_in_force') }} where name = 'accreditation_factor') as earlier
        on known.locality = earlier.locality and known.month >= earlier.month
)

select
    month,
    resource_id,
    aggregation_id,
    rip,
    zone,
    locality,
    spot_only,
    declared_kw,
    loss_factor,
    accreditation_factor,
    factor,
    {{ ucap_kw(icap_kw('declared_kw', 'loss_factor'), 'accreditation_factor', 'factor') }} as ucap_kw,
    acl_kw is null or acl_basis != 'computed' as is_acl_assumed,
    new_factor is null as is_factor_assumed,
    new_accreditation_factor is null as is_accreditation_assumed
from filled
order by month, resource_id
