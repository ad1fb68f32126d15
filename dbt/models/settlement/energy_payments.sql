with summed as (
    select
        event_id,
        resource_id,
        bool_or(is_guaranteed) as is_guaranteed,
        sum(paid_mwh order by hour) as paid_mwh,
        {{ whole_sum('energy_usd') }} as energy_usd,
        {{ whole_sum('below_strike_usd') }} as below_strike_usd,
        count(*) filter (where not has_baseline and paid_under = event_id) as hours_without_baseline,
        count(*) filter (where not has_reading and paid_under = event_id) as hours_without_reading,
        count(*) filter (where energy_usd is null) as hours_without_price
    from {{ ref('energy_payment_hours') }}
    group by all
),

days as (
    select
        summed.resource_id,
        arg_max(summed.event_id, (events.starts_at, summed.event_id)) as event_id,
        {{ whole_sum('summed.below_strike_usd') }} as day_below_strike_usd
    from summed
    inner join {{ ref('events') }} as events on summed.event_id = events.event_id
    where summed.is_guaranteed
    group by summed.resource_id, events.event_day
)

select
    event_id,
    resource_id,
    calls.program,
    {{ usd('summed.energy_usd') }} as energy_usd,
    {{ usd('if(days.event_id is null or days.day_below_strike_usd < 0, 0, days.day_below_strike_usd)') }}
        as guarantee_usd,
    summed.paid_mwh,
    summed.hours_without_baseline,
    summed.hours_without_reading,
    summed.hours_without_price,
    calls.cutoff < as_of() as is_final,
    calls.rip,
    calls.aggregation_id,
    calls.month
from {{ ref('calls') }} as calls
left join summed using (event_id, resource_id)
left join days using (event_id, resource_id)
order by calls.month, event_id, resource_id
