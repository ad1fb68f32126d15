with performance_gaps as (
    select distinct
        gaps.* exclude (event_id, period_no, bears_on_factor),
        gaps.period_no + unnest([2, 3]) as period_no
    from {{ ref('call_gaps') }} as gaps
    semi join {{ ref('performance_hours') }} using (event_id, resource_id)
    where gaps.bears_on_factor
    union all by name
    -- A resource that may never have been accepted may have no history, and no weight in a factor.
    select distinct
        gaps.resource_id,
        gaps.finding_id,
        gaps.cause,
        gaps.remedy,
        gaps.is_waived,
        {{ period_no(first_day('gaps.month')) }} + unnest([2, 3]) as period_no
    from {{ ref('enrollment_gap_quality') }} as gaps
    where gaps.unknown_figure = 'status' and gaps.is_offer_affected
),

-- A resource weighs in a RIP's factor by its highest declared value of the prior like period.
weight_gaps as (
    select * from performance_gaps
    union
    select resource_id, gaps.finding_id, gaps.cause, gaps.remedy, gaps.is_waived, accepted.period_no + 2
    from {{ ref('enrollment_gaps') }} as gaps
    inner join {{ ref('accepted_scrs') }} as accepted using (month, resource_id)
    inner join {{ ref('rip_factor_weights') }} as weights using (resource_id)
    where weights.highest_declared_kw is null and weights.period_no = accepted.period_no + 2
),

computed as (
    select
        accepted.month,
        accepted.aggregation_id,
        accepted.capability_period,
        accepted.period_no,
        accepted.rip,
        accepted.resource_id,
        applied.factor_basis
    from {{ ref('accepted_scrs') }} as accepted
    inner join {{ ref('applied_factors') }} as applied using (month, resource_id)
    where not applied.is_factor_posted
),

reached as (
    select
        computed.month,
        computed.aggregation_id,
        computed.capability_period,
        computed.factor_basis,
        gaps.* exclude (period_no)
    from computed
    inner join performance_gaps as gaps using (period_no, resource_id)
    where computed.factor_basis = 'aggregation'
    union all
    select users.month, users.aggregation_id, users.capability_period, users.factor_basis, gaps.* exclude (period_no)
    from (select distinct * exclude (resource_id) from computed where factor_basis in ('rip', 'program')) as users
    inner join {{ ref('rip_factor_weights') }} as weights on users.capability_period = weights.capability_period
    inner join weight_gaps as gaps on users.period_no = gaps.period_no and weights.resource_id = gaps.resource_id
    where users.factor_basis = 'program' or users.rip = weights.rip
)

-- One site's gap can reach every offer through a RIP's factor, so each offer names only the first few that are open.
select * from reached
qualify
    is_waived
    or row_number() over (partition by month, aggregation_id, is_waived order by resource_id, cause, factor_basis) <= 10
order by month, aggregation_id, resource_id, cause
