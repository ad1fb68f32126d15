-- A deadline's subject is a month, a period or a call. A period is priced at its first month.
with subjects as (
    select month as subject, month from {{ ref('months') }}
    union all
    select capability_period, min(month) from {{ ref('months') }}
    group by capability_period
)

select
    milestone,
    subject,
    gaps.code,
    gaps.item,
    deadlines.closes_at,
    gaps.declared_kw / 1000 as mw_at_stake,
    {{ usd('gaps.declared_kw * prices.usual_usd_per_kw_month') }} as usd_at_stake,
    gaps.detail
from {{ ref('readiness_gaps') }} as gaps
inner join {{ ref('open_deadlines') }} as deadlines using (milestone, subject)
left join {{ ref('zones') }} as zones on gaps.zone = zones.zone
left join subjects using (subject)
left join {{ ref('events') }} as events on milestone = 'response_deadline' and subject = events.event_id
left join {{ ref('month_prices') }} as prices
    on coalesce(events.month, subjects.month) = prices.month and zones.locality = prices.locality
order by deadlines.closes_at, gaps.code, gaps.item
