with untested as (
    select
        duties.*,
        duties.declared_kw - duties.declared_rise_kw as tested_declared_kw,
        reductions.is_awaited
    from {{ ref('second_test_duties') }} as duties
    inner join {{ ref('capacity_reductions') }} as reductions
        on duties.event_id = reductions.event_id and duties.resource_id = reductions.resource_id
    where reductions.is_missing
),

exposed as (
    select distinct
        positions.month,
        positions.resource_id,
        'second_test_unreported' as kind,
        case
            when
                untested.called_because = 'incremental ACL'
                and positions.incremental_kw > 0
                and coalesce(positions.sold_fraction > 0, true)
                then positions.icap_per_kw * {{ at_most(
                    'positions.declared_kw - untested.tested_declared_kw',
                    'positions.declared_kw * positions.sold_fraction'
                ) }}
            when untested.called_because = 'change of status' and positions.shutdown_kw > 0
                then positions.shutdown_kw * positions.ucap_per_kw
            else 0
        end as ceiling_kw,
        if(untested.is_awaited and ceiling_kw > 0, null, ceiling_kw) as basis_kw
    from untested
    inner join {{ ref('resource_positions') }} as positions using (capability_period, resource_id)
    union all by name
    select
        gaps.month,
        gaps.resource_id,
        gaps.kind,
        gaps.gap_kw as basis_kw
    from {{ ref('acl_gaps') }} as gaps
    inner join {{ ref('resource_positions') }} as positions using (month, resource_id)
    where gaps.kind = 'unreported_change_of_status' and positions.sold_fraction is distinct from 0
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
where coalesce({{ exact('exposed.basis_kw') }} > 0, true)
order by month, exposed.kind, resource_id
