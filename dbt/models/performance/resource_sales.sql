with in_time as (
    select reports.*
    from {{ ref('stg_resource_sales') }} as reports
    inner join {{ ref('auction_months') }} as months on reports.month = months.month
    where {{ is_visible('reports', 'months.partial_sales_cutoff') }}
    qualify {{ is_latest('reports', 'reports.month, reports.resource_id') }}
),

loss_factors as (
    {{ monthly_loss_factors() }}
),

-- Computed factors rest on who was sold, so they cannot also decide it. Here each stands at its highest, 1.
ceilings as (
    select
        accepted.month,
        accepted.resource_id,
        if(
            history.has_history,
            {{ posted_factor('aggregation', 'accepted', 'aggregation_id', 'accepted.month') }},
            coalesce(
                {{ posted_factor('rip', 'accepted', 'rip', 'accepted.month') }},
                if(
                    (accepted.rip, accepted.period_no - 2) in (
                        select (earlier.rip, earlier.period_no) from {{ ref('accepted_scrs') }} as earlier
                    ),
                    null,
                    {{ posted_factor('program', 'accepted', none, 'accepted.month') }}
                )
            )
        ) as posted_factor,
        accepted.declared_kw * (1 + loss_factors.loss_factor) * accreditation.value as accredited_kw
    from {{ ref('accepted_scrs') }} as accepted
    inner join in_time using (month, resource_id)
    inner join {{ ref('resource_history') }} as history using (month, resource_id)
    inner join {{ ref('zones') }} as zones using (zone)
    left join loss_factors using (month, transmission_owner, voltage_level)
    left join {{ ref('rules_in_force') }} as accreditation
        on
            accepted.month = accreditation.month
            and zones.locality = accreditation.locality
            and accreditation.name = 'accreditation_factor'
)

select
    in_time.*,
    enrolled.aggregation_id,
    (round(in_time.kw, 3) > round(ceilings.accredited_kw * coalesce(ceilings.posted_factor, 1), 3)) is true
        as is_above_highest_ucap
from in_time
left join {{ ref('enrollment_rows') }} as enrolled using (month, resource_id)
left join ceilings using (month, resource_id)
