select
    milestone,
    subject,
    gaps.code,
    gaps.item,
    deadlines.closes_at,
    gaps.declared_kw / 1000 as mw_at_stake,
    {{ usd('gaps.declared_kw * prices.price_usd_per_kw_month') }} as usd_at_stake,
    gaps.detail
from {{ ref('readiness_gaps') }} as gaps
inner join {{ ref('open_deadlines') }} as deadlines using (milestone, subject)
left join {{ ref('zones') }} as zones on gaps.zone = zones.zone
left join {{ ref('latest_spot_prices') }} as prices on zones.locality = prices.locality
order by deadlines.closes_at, gaps.code, gaps.item
