with sized as (
    select 'site' as level, month, resource_id as id, zone, declared_kw / 1000 as mw
    from {{ ref('enrollment_status') }}
    union all
    select 'aggregation', month, aggregation_id, zone, coalesce(nullif(offer_mw, 0), declared_kw / 1000)
    from {{ ref('aggregation_ucap') }}
)

select
    sized.level,
    sized.month,
    sized.id,
    sized.mw,
    sized.mw * 1000 * prices.usual_usd_per_kw_month as usd
from sized
left join {{ ref('zones') }} as zones on sized.zone = zones.zone
left join {{ ref('month_prices') }} as prices on sized.month = prices.month and zones.locality = prices.locality
order by sized.level, sized.month, sized.id
