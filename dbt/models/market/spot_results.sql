with supplied as (
    select month, area, certified_mw, 0 as awarded_mw from {{ ref('supplier_positions') }}
    union all
    select month, area, 0 as certified_mw, awarded_mw from {{ ref('auction_awards') }}
    where auction = 'spot'
),

within as (
    select
        months.month,
        localities.locality,
        if(count(supplied.month) = 0, 0, {{ whole_total('supplied.certified_mw') }}) as certified_mw,
        coalesce({{ total('supplied.awarded_mw') }}, 0) as awarded_mw
    from {{ ref('market_months') }} as months
    inner join {{ ref('localities') }} as localities on months.period_no = localities.period_no
    left join supplied on months.month = supplied.month and {{ counts_toward('supplied.area', 'localities') }}
    group by all
),

prices as (
    select * from {{ ref('clearing_prices') }}
    where auction = 'spot'
)

select
    curves.month,
    curves.locality,
    curves.requirement_mw,
    within.certified_mw,
    if(prices.area is null, null, within.awarded_mw) as awarded_mw,
    if(prices.area is null, null, within.certified_mw + within.awarded_mw) as cleared_mw,
    {{ not_negative(exact('curves.requirement_mw - cleared_mw')) }} as short_mw,
    prices.price_usd_per_kw_month,
    {{ exact('prices.price_usd_per_kw_month - coalesce(around.price_usd_per_kw_month, 0)') }}
        as premium_usd_per_kw_month
from {{ ref('demand_curves') }} as curves
inner join within using (month, locality)
left join prices on curves.month = prices.month and curves.locality = prices.area
left join prices as around on curves.month = around.month and curves.parent = around.area
order by curves.month, curves.locality
