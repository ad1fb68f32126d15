with summed as (
    select
        event_id,
        resource_id,
        if(count(paid_mwh) = count(*), sum(paid_mwh order by hour), null) as paid_mwh,
        {{ whole_sum('energy_usd') }} as energy_usd,
        count(*) filter (where not has_baseline and paid_under = event_id) as hours_without_baseline,
        count(*) filter (where not has_reading and paid_under = event_id) as hours_without_reading,
        count(*) filter (where energy_usd is null and paid_mwh is not null) as hours_without_price
    from {{ ref('energy_payment_hours') }}
    group by all
),

-- The guarantee is for a calendar day, and is shown on the last event to touch it.
days as (
    select
        resource_id,
        arg_max(event_id, (starts_at, event_id)) as event_id,
        {{ whole_sum('below_strike_usd') }} as below_strike_usd
    from {{ ref('energy_payment_hours') }}
    where is_guaranteed
    group by resource_id, hour::date
),

guarantees as (
    select event_id, resource_id, {{ whole_sum(at_least('below_strike_usd', 0)) }} as guarantee_usd from days
    group by all
)

select
    event_id,
    resource_id,
    calls.program,
    {{ usd('summed.energy_usd') }} as energy_usd,
    {{ usd('if(guarantees.event_id is null, 0, guarantees.guarantee_usd)') }} as guarantee_usd,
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
left join guarantees using (event_id, resource_id)
order by calls.month, event_id, resource_id
