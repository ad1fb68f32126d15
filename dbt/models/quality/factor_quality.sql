with weights as (
    select
        capability_period,
        rip,
        sum(counted_hours) as counted_hours
    from {{ ref('rip_factor_weights') }}
    group by grouping sets ((capability_period, rip), (capability_period))
),

judged as (
    select
        ucap.month,
        ucap.aggregation_id,
        ucap.capability_period,
        ucap.resource_id,
        case
            when history.is_history_assumed then 'history assumed'
            when ucap.is_factor_posted then 'posted'
            when ucap.factor_basis = 'none' then 'no factor'
            when ucap.factor_basis != 'aggregation' then if(weights.counted_hours > 0, 'computed', 'no factor')
            when by_aggregation.counted_hours = 0 then 'no factor'
            when not history.is_on_record then 'history not on record'
            else 'computed'
        end as basis
    from {{ ref('resource_ucap') }} as ucap
    inner join {{ ref('resource_history') }} as history using (month, resource_id)
    inner join {{ ref('aggregation_factors') }} as by_aggregation
        on ucap.month = by_aggregation.month and ucap.aggregation_id = by_aggregation.aggregation_id
    left join weights
        on
            ucap.capability_period = weights.capability_period
            and if(ucap.factor_basis = 'rip', ucap.rip, null) is not distinct from weights.rip
)

select
    month,
    aggregation_id,
    capability_period,
    judged.basis,
    coalesce(spot.closes_at > guesses_held_from(), false) as could_be_sold,
    {{ first_few('resource_id') }} as resources
from judged
left join {{ ref('calendar') }} as spot on spot.milestone = 'spot_auction' and judged.month = spot.subject
group by all
