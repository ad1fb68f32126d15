with positions as (
    {{ positions_before('spot') }}
),

-- What an aggregation sold in the strip auction stands in the months for which it has no published offer yet.
unpublished as (
    select
        won.month,
        won.subject as supplier_id,
        offers.party,
        won.area,
        {{ total('won.mw') }} as sold_mw
    from {{ awarded('strip', 'offer') }} as won
    inner join {{ ref('market_months') }} as dates on won.month = dates.month
    inner join {{ ref('strip_offers') }} as offers
        on dates.first_month = offers.month and won.order_no = offers.order_no
    anti join positions on won.month = positions.month and won.subject = positions.supplier_id
    group by all
),

everyone as (
    select * from positions
    union all by name
    select *, sold_mw as qualified_mw, 0 as unsold_mw, 'scr' as type, true as is_own, false as is_import
    from unpublished
)

select
    *,
    {{ lesser_mw('sold_mw', 'qualified_mw') }} as certified_mw,
    {{ exact('sold_mw - certified_mw') }} as shortfall_mw
from everyone
order by month, supplier_id
