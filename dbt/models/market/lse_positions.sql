with bought as (
    select month, party, area, certified_mw as mw from {{ ref('certified_sales') }}
    {% for auction in ['strip', 'monthly'] %}
        union all
        select month, subject, area, mw from {{ awarded(auction, 'allocation') }}
    {% endfor %}
    union all
    -- What a bid bought in an auction that was not cleared may lie anywhere.
    select month, party, null as area, bought_mw from {{ ref('auction_purchases') }}
    where bought_mw is null
),

held as (
    select
        bought.month,
        bought.party as lse,
        localities.locality,
        {{ whole_total('bought.mw') }} as certified_mw
    from bought
    inner join {{ ref('market_months') }} as months on bought.month = months.month
    inner join {{ ref('localities') }} as localities
        on
            months.period_no = localities.period_no
            and coalesce({{ counts_toward('bought.area', 'localities') }}, bought.mw is null)
    group by all
),

joined as (
    select
        month,
        lse,
        locality,
        if(month in (select shares.month from {{ ref('lse_shares') }} as shares), coalesce(billed.share, 0), null)
            as share,
        if(held.lse is null, 0, held.certified_mw) as certified_mw
    from (select * from {{ ref('lse_shares') }} where first_day is null) as billed
    full outer join held using (month, lse, locality)
)

select
    month,
    joined.lse,
    locality,
    joined.share,
    joined.share * results.requirement_mw as requirement_mw,
    joined.share * results.cleared_mw as obligation_mw,
    joined.certified_mw,
    obligation_mw - joined.certified_mw as spot_purchase_mw,
    joined.share * results.short_mw as short_mw
from joined
inner join {{ ref('spot_results') }} as results using (month, locality)
order by month, joined.lse, locality
