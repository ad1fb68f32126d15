with capacity as (
    select
        event_id,
        resource_id,
        bool_or(reductions.is_missing) as lacks_reading,
        bool_or(reductions.is_awaited) as is_awaited,
        max(hours.reduction_kw) filter (where hours.reduction_kw > hours.own_reduction_kw) as raised_to_kw,
        count(hours.hour) > 0 as counts_in_factor,
        count(*) filter (where hours.is_counted is not false) as capacity_hours,
        {{ whole_sum('if(hours.is_counted is false, 0, reductions.own_reduction_kw)') }} as summed_kw,
        {{ whole_sum(
            'if(hours.is_counted is false, 0, ' ~ at_least('reductions.declared_kw - reductions.own_reduction_kw', 0) ~ ')'
        ) }} as summed_missed_kw,
        count(*) filter (where reductions.is_missing and hours.is_counted is not false) as hours_without_reading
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

-- The like period of next year rests on the call's own period and the one before it. The period that follows that
-- one rests on the call's own and the one after it.
counted as (
    select
        calls.event_id,
        calls.resource_id,
        hours.hour,
        hours.adjusted_factor,
        hours.event_id = calls.event_id as is_this_call,
        hours.period_no - calls.period_no as periods_later
    from {{ ref('calls') }} as calls
    inner join {{ ref('performance_hours') }} as hours
        on calls.resource_id = hours.resource_id and hours.period_no - calls.period_no in (-1, 0, 1)
    where calls.is_required and hours.is_counted
),

like_counted as (
    select * from counted
    where periods_later <= 0
),

following_counted as (
    select * from counted
    where periods_later >= 0
),

factors as (
    {{ factors_with_and_without('like_counted', 'event_id, resource_id') }}
),

like_losses as (
    {{ factor_lost('like_counted', 'event_id, resource_id') }}
),

following_losses as (
    {{ factor_lost('following_counted', 'event_id, resource_id') }}
),

worth as (
    {{ icap_worth() }}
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
        end as remark,
        capacity.summed_missed_kw / capacity.capacity_hours as missed_kw,
        capacity.hours_without_reading,
        case
            when capacity.hours_without_reading > 0 then 'no_data'
            when missed_kw is null then 'not_scored'
            when {{ exact('missed_kw') }} > 0 then 'missed'
            else 'delivered'
        end as outcome,
        ucap.icap_kw,
        if(capacity.resource_id is null, null, like_losses.factor_lost) as like_factor_lost,
        if(capacity.resource_id is null, null, following_losses.factor_lost) as following_factor_lost,
        worth.like_usd_per_icap_kw,
        worth.following_usd_per_icap_kw,
        worth.first_cost_month,
        worth.last_cost_month,
        {{ miss_usd() }} as miss_usd
    from {{ ref('calls') }} as calls
    left join capacity using (event_id, resource_id)
    left join energy using (event_id, resource_id)
    left join factors using (event_id, resource_id)
    left join like_losses using (event_id, resource_id)
    left join following_losses using (event_id, resource_id)
    left join {{ ref('resource_ucap') }} as ucap
        on calls.enrollment_month = ucap.month and calls.resource_id = ucap.resource_id
    left join worth on ucap.month = worth.month and ucap.locality = worth.locality
    left join (select distinct period_no, capability_period from {{ ref('months') }}) as periods
        on calls.period_no + 2 = periods.period_no
),

-- Members cover for each other. What the aggregation still loses is shared in proportion to the misses' own costs.
pools as (
    select
        event_id,
        aggregation_id,
        any_value(aggregations.miss_usd) as pool_usd,
        {{ whole_sum('scored.miss_usd') }} as apart_usd
    from scored
    inner join {{ ref('aggregation_scorecards') }} as aggregations using (event_id, aggregation_id)
    where scored.hours_without_reading is not null
    group by event_id, aggregation_id
)

select
    scored.*,
    {{ usd('if(scored.miss_usd = 0, 0, pools.pool_usd::double * scored.miss_usd / pools.apart_usd)') }}
        as pooled_miss_usd,
    if(
        scored.delivered_share is null,
        null,
        rank() over (partition by scored.event_id order by {{ exact('scored.delivered_share') }} desc nulls last)
    ) as delivered_rank
from scored
left join pools on scored.event_id = pools.event_id and scored.aggregation_id = pools.aggregation_id
order by
    scored.event_id asc,
    list_position(['missed', 'no_data', 'delivered', 'not_scored'], scored.outcome) asc,
    scored.miss_usd desc nulls first,
    scored.missed_kw desc,
    scored.resource_id asc
