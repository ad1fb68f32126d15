-- The price is the last spot price known, or with only later ones on record, the first of those.
with prices as (
    select
        locality,
        coalesce(
            arg_max(price_usd_per_kw_month, month) filter (where month <= {{ month_of('as_of() + interval 1 month') }}),
            arg_min(price_usd_per_kw_month, month)
        ) as price_usd_per_kw_month
    from {{ ref('auction_prices') }}
    where auction = 'spot'
    group by locality
)

select
    milestone,
    subject,
    gaps.code,
    gaps.item,
    deadlines.closes_at,
    coalesce(gaps.declared_kw, 0) / 1000 as mw_at_stake,
    {{ usd('gaps.declared_kw * prices.price_usd_per_kw_month') }} as usd_at_stake,
    gaps.detail
from {{ ref('readiness_gaps') }} as gaps
inner join {{ ref('open_deadlines') }} as deadlines using (milestone, subject)
left join {{ ref('zones') }} as zones on gaps.zone = zones.zone
left join prices on zones.locality = prices.locality
order by deadlines.closes_at, gaps.code, gaps.item
