-- One call shows no spread, so it gives a usual season only. Of two middle calls the lower is the usual one.
with ranked as (
    select
        *,
        row_number() over (partition by month, resource_id order by delivered_kw, best_hour_kw, event_id) as place,
        count(*) over (partition by month, resource_id) as calls
    from {{ ref('delivery_record') }}
    where delivered_kw is not null
),

seasons as (
    select
        ranked.*,
        names.season
    from ranked
    cross join (values ('good'), ('usual'), ('bad')) as names (season)
    where
        case names.season
            when 'good' then ranked.calls > 1 and ranked.place = ranked.calls
            when 'usual' then ranked.place = (ranked.calls + 1) // 2
            when 'bad' then ranked.calls > 1 and ranked.place = 1
        end
),

-- `ucap advise --price` sets the variable.
valued as (
    select
        seasons.*,
        bases.basis,
        advice.limit_kw,
        positions.ucap_per_kw,
        positions.icap_per_kw * ucap.accreditation_factor as unfactored_per_kw,
        rules.deficiency_multiplier,
        if(bases.basis = 'today', advice.declared_kw, advice.advised_kw) as declared_kw,
        coalesce(getvariable('stated_price')::double, spot.price_usd_per_kw_month, latest.price_usd_per_kw_month)
            as price_usd_per_kw_month
    from seasons
    inner join {{ ref('declared_values') }} as advice using (month, resource_id)
    left join {{ ref('resource_positions') }} as positions using (month, resource_id)
    left join {{ ref('resource_ucap') }} as ucap using (month, resource_id)
    left join {{ ref('rules') }} as rules using (month)
    inner join {{ ref('zones') }} as zones on advice.zone = zones.zone
    left join {{ ref('spot_prices') }} as spot on seasons.month = spot.month and zones.locality = spot.locality
    left join {{ ref('latest_spot_prices') }} as latest on zones.locality = latest.locality
    cross join (values ('today'), ('advised')) as bases (basis)
),

measured as (
    select
        valued.*,
        {{ season_factor('valued', 'declared_kw') }} as next_factor,
        valued.declared_kw * valued.ucap_per_kw as ucap_kw,
        {{ at_least(at_most('delivered_kw', 'limit_kw') ~ ' - declared_kw', 0) }}
        * valued.ucap_per_kw as forgone_ucap_kw,
        {{ season_short_kw('valued', 'declared_kw') }} * valued.ucap_per_kw as shortfall_ucap_kw,
        valued.declared_kw * (1 - next_factor) * valued.unfactored_per_kw as factor_loss_ucap_kw
    from valued
)

select
    month,
    resource_id,
    season,
    basis,
    event_id,
    delivered_kw,
    declared_kw,
    next_factor,
    forgone_ucap_kw,
    shortfall_ucap_kw,
    factor_loss_ucap_kw,
    price_usd_per_kw_month,
    {{ usd('ucap_kw * price_usd_per_kw_month') }} as revenue_usd,
    {{ usd('forgone_ucap_kw * price_usd_per_kw_month') }} as forgone_usd,
    {{ usd('shortfall_ucap_kw * deficiency_multiplier * price_usd_per_kw_month') }} as shortfall_usd,
    {{ usd('factor_loss_ucap_kw * price_usd_per_kw_month') }} as factor_loss_usd,
    revenue_usd - shortfall_usd - factor_loss_usd as net_usd
from measured
