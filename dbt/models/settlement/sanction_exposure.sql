with untested as (
    select
        duties.*,
        last_accepted.declared_kw - duties.declared_rise_kw as tested_declared_kw
    from {{ ref('second_test_duties') }} as duties
    inner join {{ ref('resource_positions') }} as last_accepted
        on duties.enrollment_month = last_accepted.month and duties.resource_id = last_accepted.resource_id
    inner join {{ ref('capacity_reductions') }} as reductions
        on duties.event_id = reductions.event_id and duties.resource_id = reductions.resource_id
    inner join {{ ref('events') }} as events on duties.event_id = events.event_id
    where reductions.is_missing and events.response_closes_at < as_of()
),

exposed as (
    select distinct
        positions.month,
        positions.resource_id,
        'second_test_unreported' as kind,
        case untested.called_because
            when 'incremental ACL'
                then if(positions.incremental_kw > 0, positions.declared_kw - untested.tested_declared_kw, 0)
                    * positions.sold_fraction
            when 'change of status' then positions.shutdown_kw
            else 0
        end * positions.ucap_per_kw as basis_kw
    from untested
    inner join {{ ref('resource_positions') }} as positions using (capability_period, resource_id)
    union all
    select
        gaps.month,
        gaps.resource_id,
        gaps.kind,
        gaps.gap_kw as basis_kw
    from {{ ref('acl_gaps') }} as gaps
    inner join {{ ref('resource_positions') }} as positions using (month, resource_id)
    where gaps.kind = 'unreported_change_of_status' and positions.sold_fraction > 0
)

select
    month,
    exposed.kind,
    resource_id,
    positions.rip,
    exposed.basis_kw,
    if(exposed.kind = 'second_test_unreported', rules.second_test_sanction_multiplier, rules.status_sanction_multiplier)
        as multiplier,
    prices.price_usd_per_kw_month as spot_usd_per_kw_month,
    {{ usd('multiplier * prices.price_usd_per_kw_month * exposed.basis_kw') }} as exposure_usd
from exposed
inner join {{ ref('resource_positions') }} as positions using (month, resource_id)
inner join {{ ref('rules') }} as rules using (month)
left join {{ ref('spot_prices') }} as prices using (month, locality)
where {{ exact('exposed.basis_kw') }} > 0
order by month, exposed.kind, resource_id
