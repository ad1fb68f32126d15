with stretches as (
    select
        starts.*,
        coalesce(lead(starts.first_day) over (partition by starts.month order by starts.first_day), months.last_day + 1)
        - starts.first_day as days,
        day(months.last_day) as days_in_month
    from (select distinct month, first_day from {{ ref('lse_shares') }} where first_day is not null) as starts
    inner join {{ ref('market_months') }} as months on starts.month = months.month
),

shares as (
    select
        shares.month,
        shares.lse,
        shares.locality,
        {{ total('if(shares.first_day is null, shares.share, 0) * 1e6') }} / 1e6 as billed_share,
        coalesce({{ total('shares.share * stretches.days / stretches.days_in_month * 1e6') }} / 1e6, 0) as served_share
    from {{ ref('lse_shares') }} as shares
    left join stretches using (month, first_day)
    group by all
)

select
    shares.*,
    (shares.served_share - shares.billed_share) * (results.cleared_mw + results.short_mw) as gained_mw,
    results.premium_usd_per_kw_month,
    (shares.served_share - shares.billed_share) * coalesce(rebates.rebate_usd, 0) as rebate_usd
from shares
inner join {{ ref('spot_results') }} as results using (month, locality)
left join {{ ref('rebates') }} as rebates using (month, locality)
where {{ exact('gained_mw') }} != 0
order by month, shares.lse, locality
