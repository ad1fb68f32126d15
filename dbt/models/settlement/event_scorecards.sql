with capacity as (
    select
        event_id,
        resource_id,
        bool_or(reductions.is_missing) as lacks_reading,
        bool_or(reductions.is_awaited) as is_awaited,
        max(hours.reduction_kw) filter (where hours.reduction_kw > hours.own_reduction_kw) as raised_to_kw,
        count(hours.hour) > 0 as counts_in_factor,
        count(*) filter (where hours.is_counted is not false) as capacity_hours,
        {{ whole_sum('if(hours.is_counted is false, 0, reductions.own_reduction_kw)') }} as summed_kw
    from {{ ref('capacity_reductions') }} as reductions
    left join {{ ref('performance_hours') }} as hours using (event_id, resource_id, hour)
    where reductions.is_mandatory
    group by event_id, resource_id
),

energy as (
    select
        event_id,
        resource_id,
        {{ whole_sum('if(reductions.has_baseline, reductions.reduction_kw, null)') }}
        / count(*) as energy_reduction_kw
    from {{ ref('energy_reductions') }} as reductions
    inner join {{ ref('calls') }} using (event_id, resource_id)
    inner join {{ ref('event_hours') }} using (event_id, schedule_no, hour)
    group by event_id, resource_id
),

-- The like period of next year rests on the call's own period and the one before it.
counted as (
    select
        calls.event_id,
        calls.resource_id,
        hours.hour,
        hours.adjusted_factor,
        hours.event_id = calls.event_id as is_this_call
    from {{ ref('calls') }} as calls
    inner join {{ ref('performance_hours') }} as hours
        on calls.resource_id = hours.resource_id and calls.period_no - hours.period_no in (0, 1)
    where calls.is_required and hours.is_counted
),

factors as (
    {{ factors_with_and_without('counted', 'event_id, resource_id') }}
),

scored as (
    select
        calls.event_id,
        calls.resource_id,
        calls.rip,
        calls.aggregation_id,
        calls.program,
        calls.declared_kw,
        capacity.summed_kw / capacity.capacity_hours as capacity_reduction_kw,
        capacity_reduction_kw / nullif(calls.declared_kw, 0) as delivered_share,
        energy.energy_reduction_kw,
        factors.factor_without,
        factors.factor_with,
        factors.factor_change,
        periods.capability_period as factor_period,
        case
            when not calls.is_required then 'Voluntary, so it counts toward no factor'
            when capacity.is_awaited then 'Not known yet: a reading is awaited'
            when capacity.raised_to_kw is not null
                then concat('In factors it is raised to ', {{ shown('raised_to_kw') }}, ' kW, its best event hour')
            when capacity.lacks_reading then 'No reading by the deadline, which counts as a reduction of 0 kW'
            when capacity.resource_id is null then 'No mandatory hour so far'
            when capacity_reduction_kw is null then 'Its ACL is unknown'
            when not capacity.counts_in_factor then 'Replaced by its second test'
            when factors.factor_with is null then 'Its factor rests on another call that is not yet known'
        end as remark
    from {{ ref('calls') }} as calls
    left join capacity using (event_id, resource_id)
    left join energy using (event_id, resource_id)
    left join factors using (event_id, resource_id)
    left join (select distinct period_no, capability_period from {{ ref('months') }}) as periods
        on calls.period_no + 2 = periods.period_no
)

select
    *,
    if(
        delivered_share is null,
        null,
        rank() over (partition by event_id order by {{ exact('delivered_share') }} desc nulls last)
    ) as delivered_rank
from scored
order by event_id, delivered_rank, resource_id
