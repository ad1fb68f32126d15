with prices as (
    select lbmp.* from {{ ref('stg_lbmp') }} as lbmp
    where {{ is_visible('lbmp') }} and lbmp.hour in (select paid.hour from {{ ref('paid_hours') }} as paid)
    qualify {{ is_latest('lbmp', 'lbmp.zone, lbmp.hour') }}
),

scheduled as (
    select
        resource_id,
        hour,
        sum(kw * contribution_fraction order by program) as scheduled_kw
    from {{ ref('day_ahead_schedules') }}
    group by all
)

select
    event_id,
    resource_id,
    hour,
    calls.program,
    reductions.has_baseline,
    reductions.has_reading,
    reductions.reduction_kw,
    coalesce(scheduled.scheduled_kw, 0) as day_ahead_kw,
    -- An hour that two calls cover goes to the one in progress, to an event before a test, else to the earlier.
    first_value(event_id) over (
        partition by resource_id, hour
        order by paid_hours.is_event_hour desc, events.is_test asc, calls.starts_at asc, event_id asc
    ) as paid_under,
    if(paid_under = event_id, {{ at_least('reductions.reduction_kw - day_ahead_kw', 0) }}, 0) / 1000 as paid_mwh,
    prices.price as lbmp_usd_per_mwh,
    if(
        calls.program = 'EDRP' and paid_hours.has_edrp_floor and prices.price < rules.edrp_floor_usd_per_mwh,
        rules.edrp_floor_usd_per_mwh,
        prices.price
    ) as price_usd_per_mwh,
    if(paid_mwh = 0, 0, paid_mwh * price_usd_per_mwh) as energy_usd,
    calls.program = 'SCR' and not events.is_test as is_guaranteed,
    if(
        strikes.strike_price_usd_per_mwh > rules.strike_price_max_usd_per_mwh,
        rules.strike_price_max_usd_per_mwh,
        strikes.strike_price_usd_per_mwh
    ) as strike_usd_per_mwh,
    if(not is_guaranteed or paid_mwh = 0, 0, paid_mwh * (strike_usd_per_mwh - prices.price)) as below_strike_usd,
    prices.source as price_source,
    calls.starts_at,
    paid_hours.slot
from {{ ref('energy_reductions') }} as reductions
inner join {{ ref('calls') }} as calls using (event_id, resource_id)
inner join {{ ref('paid_hours') }} as paid_hours using (event_id, schedule_no, hour)
left join scheduled using (resource_id, hour)
left join prices using (zone, hour)
left join {{ ref('strike_prices') }} as strikes using (month, aggregation_id)
inner join {{ ref('rules') }} as rules using (month)
inner join {{ ref('events') }} as events using (event_id)
order by event_id, resource_id, hour
