with positions as (
    {{ positions_before('spot') }}
)

select
    *,
    least(sold_mw, qualified_mw) as certified_mw,
    {{ exact('sold_mw - certified_mw') }} as shortfall_mw
from positions
order by month, supplier_id
