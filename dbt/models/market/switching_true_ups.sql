with stretches as (
    select
        starts.*,
        coalesce(lead(starts.first_day) over (partition by starts.month order by starts.first_day), months.last_day + 1)
        - starts.first_day as days,
        day(months.last_day) as days_in_month
    from (select distinct month, first_day from {{ ref('lse_shares') }} where first_day is not null) as starts
    inner join {{ ref('market_months') }} as months on starts.month = months.month
),

-- Each stretch counts for its part of the month, and the share that was billed counts against them.
{% set weight = 'coalesce(stretches.days / stretches.days_in_month, -1)' %}
shares as (
    select
        shares.month,
        shares.lse,
        shares.locality,
        round(sum(shares.share * {{ weight }} order by first_day), 14) as gained_share,
        round(sum(shares.rebate_share * {{ weight }} order by first_day), 14) as gained_rebate_share
    from {{ ref('lse_shares') }} as shares
    left join stretches using (month, first_day)
    group by all
),

-- A switch only moves the fees that were billed, so each locality's go with its share.
fees as (
    select month, locality, {{ whole_total('fee_mw') }} as fee_mw from {{ ref('supply_fees') }}
    group by all
)

select
    shares.*,
    shares.gained_share * results.cleared_mw as gained_mw,
    if(fees.month is null, 0, shares.gained_share * fees.fee_mw) as gained_fee_mw,
    results.premium_usd_per_kw_month,
    results.price_usd_per_kw_month,
    if(rebates.month is null, 0, shares.gained_rebate_share * rebates.rebate_usd) as rebate_usd
from shares
inner join {{ ref('spot_results') }} as results using (month, locality)
left join fees using (month, locality)
left join {{ ref('rebates') }} as rebates using (month, locality)
where shares.gained_share != 0 or shares.gained_rebate_share != 0
order by month, shares.lse, locality
