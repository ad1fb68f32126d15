-- 2003 ICAP Manual 5.7. From the innermost locality out: a MW that an LSE pays for there also meets its need in those
-- around it.
with recursive needs as (
    select
        month,
        positions.lse,
        positions.locality,
        localities.inner_localities,
        positions.short_mw,
        dense_rank() over (order by month, positions.lse) as payer_no,
        row_number() over (partition by month, positions.lse order by localities.size_rank) as place
    from {{ ref('lse_positions') }} as positions
    inner join {{ ref('market_months') }} as months using (month)
    inner join {{ ref('localities') }} as localities
        on months.period_no = localities.period_no and positions.locality = localities.locality
    where positions.share > 0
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
