-- A kW in a locality counts in every one around it too, so spot purchases are billed at its premium over the next.
with traded as (
    select
        month,
        party,
        auction || ' sale' as line,
        supplier_id as subject,
        awarded_mw as mw,
        paid_usd_per_kw_month as price
    from {{ ref('auction_awards') }}
    union all
    select month, party, auction || ' purchase' as line, locality, -bought_mw, paid_usd_per_kw_month
    from {{ ref('auction_purchases') }}
    union all
    select
        month,
        positions.lse,
        'spot purchase' as line,
        locality,
        -positions.spot_purchase_mw,
        results.premium_usd_per_kw_month
    from {{ ref('lse_positions') }} as positions
    inner join {{ ref('spot_results') }} as results using (month, locality)
    where positions.share is not null
    union all
    select month, fees.lse, 'supplemental supply fee' as line, locality, -fees.fee_mw, results.price_usd_per_kw_month
    from {{ ref('supply_fees') }} as fees
    inner join {{ ref('spot_results') }} as results using (month, locality)
    union all
    select month, lse, 'switching true-up' as line, locality, -gained_mw, premium_usd_per_kw_month
    from {{ ref('switching_true_ups') }}
    union all
    select month, lse, 'switching true-up' as line, locality, -gained_fee_mw, price_usd_per_kw_month
    from {{ ref('switching_true_ups') }}
    union all
    select
        positions.month,
        positions.party,
        'shortfall' as line,
        positions.supplier_id,
        -positions.shortfall_mw,
        results.price_usd_per_kw_month
    from {{ ref('supplier_positions') }} as positions
    left join {{ ref('spot_results') }} as results
        on positions.month = results.month and results.locality = if(positions.is_import, 'NYCA', positions.area)
),

rebated as (
    select
        month,
        shares.lse,
        locality,
        rebates.rebate_usd * shares.rebate_share as rebate_usd
    from {{ ref('rebates') }} as rebates
    inner join {{ ref('lse_shares') }} as shares using (month, locality)
    where shares.first_day is null and shares.rebate_share > 0
),

lines as (
    select
        month,
        party,
        line,
        subject,
        {{ whole_total('mw') }} as mw,
        price as price_usd_per_kw_month,
        {{ usd(whole_total('mw * price * 1000')) }} as amount_usd,
        true as is_in_total
    from traded
    where {{ exact('mw') }} is distinct from 0
    group by month, party, line, subject, price
    union all
    select month, lse, 'rebate' as line, locality, null, null, {{ usd('rebate_usd') }}, true from rebated
    union all
    select month, lse, 'switching rebate' as line, locality, null, null, {{ usd('rebate_usd') }}, true
    from {{ ref('switching_true_ups') }}
    where {{ exact('rebate_usd') }} is distinct from 0
    union all
    select month, coalesce(party, subject), replace(kind, '_', ' '), subject, null, null, -charge_usd, not is_sanction
    from {{ ref('incident_charges') }}
)

select * from lines
order by all
