-- What a refused row touches directly, and then the later offers whose factors rest on the performance it touches.
with touched as (
    select * from {{ ref('refusal_reach_by_labels') }}
    union all
    select * from {{ ref('refusal_reach_by_hours') }}
),

performed as (
    select distinct
        touched.refusal_no,
        touched.kind = 'enrollments' as is_enrollment,
        touched.resource_id,
        touched.rip,
        months.period_no,
        months.period_no + unnest([2, 3]) as applies_in
    from touched
    inner join {{ ref('auction_months') }} as months on touched.month = months.month
    where touched.is_performance
),

users as (
    select
        accepted.*,
        applied.factor_basis,
        applied.is_factor_posted
    from {{ ref('accepted_scrs') }} as accepted
    inner join {{ ref('applied_factors') }} as applied using (month, resource_id)
),

-- The RIP's and the program's factors weigh the resources of the prior like period.
weighed as (
    select distinct
        performed.refusal_no,
        performed.applies_in,
        performed.is_enrollment,
        coalesce(weights.rip, performed.rip) as rip
    from performed
    left join {{ ref('rip_factor_weights') }} as weights
        on performed.applies_in = weights.period_no and performed.resource_id = weights.resource_id
    where weights.resource_id is not null or performed.applies_in = performed.period_no + 2
),

-- A posted factor rests on nothing of ours. But an enrollment can be what gives a resource its history, or a RIP a
-- factor, and so decide which factor applies.
by_factors as (
    select performed.refusal_no, users.month, users.aggregation_id, users.rip
    from performed
    inner join users on performed.applies_in = users.period_no and performed.resource_id = users.resource_id
    where
        if(
            users.factor_basis = 'aggregation',
            not users.is_factor_posted,
            performed.is_enrollment and users.has_history is null
        )
    union
    select weighed.refusal_no, offers.month, offers.aggregation_id, offers.rip
    from weighed
    inner join (
        select distinct month, period_no, aggregation_id, rip, factor_basis, is_factor_posted from users
        where factor_basis != 'aggregation'
    ) as offers on weighed.applies_in = offers.period_no
    where
        case
            when offers.factor_basis = 'rip'
                then not offers.is_factor_posted and coalesce(weighed.rip = offers.rip, true)
            when offers.is_factor_posted then weighed.is_enrollment and coalesce(weighed.rip = offers.rip, true)
            else true
        end
),

reached as (
    select refusal_no, month, aggregation_id, rip, is_offer, is_performance from touched
    union all
    select *, true, false from by_factors
)

select
    reached.refusal_no,
    reached.month,
    reached.aggregation_id,
    reached.rip,
    any_value(placed.stands_for) as stands_for,
    bool_or(reached.is_offer) and reached.aggregation_id is not null as is_offer,
    bool_or(reached.is_performance) as is_performance
from reached
inner join {{ ref('placed_refusals') }} as placed on reached.refusal_no = placed.refusal_no
group by reached.refusal_no, reached.month, reached.aggregation_id, reached.rip
order by reached.refusal_no, reached.month, reached.aggregation_id, reached.rip
