-- 2003 ICAP Manual 5.7. From the innermost locality out: a MW that an LSE pays for there also meets its need in those
-- around it.
with recursive needs as (
    select
        shares.month,
        shares.first_day,
        shares.lse,
        shares.locality,
        localities.inner_localities,
        shares.share * results.short_mw as short_mw,
        results.price_usd_per_kw_month,
        dense_rank() over (order by shares.month, shares.first_day, shares.lse) as payer_no,
        row_number() over (partition by shares.month, shares.first_day, shares.lse order by localities.size_rank)
            as place
    from {{ ref('lse_shares') }} as shares
    inner join {{ ref('spot_results') }} as results on shares.month = results.month and shares.locality = results.locality
    inner join {{ ref('market_months') }} as months on shares.month = months.month
    inner join {{ ref('localities') }} as localities
        on months.period_no = localities.period_no and shares.locality = localities.locality
),

-- Each round carries the rows before it along, and adds the next locality's.
rounds as (
    select payer_no, place as round_no, locality, short_mw as fee_mw from needs
    where place = 1
    union all
    select
        rounds.payer_no,
        needs.place as round_no,
        unnest(list_append(list(rounds.locality order by rounds.locality), needs.locality)) as locality,
        unnest(list_append(
            list(rounds.fee_mw order by rounds.locality),
            {{ not_negative(
                'needs.short_mw - ' ~ total('if(list_contains(needs.inner_localities, rounds.locality), rounds.fee_mw, 0)')
            ) }}
        )) as fee_mw
    from rounds
    inner join needs on rounds.payer_no = needs.payer_no and rounds.round_no + 1 = needs.place
    group by rounds.payer_no, needs.place, needs.locality, needs.short_mw
)

select
    needs.* exclude (inner_localities, payer_no, place),
    rounds.fee_mw
from needs
inner join rounds
    on needs.payer_no = rounds.payer_no and needs.place = rounds.round_no and needs.locality = rounds.locality
order by needs.payer_no, needs.place
