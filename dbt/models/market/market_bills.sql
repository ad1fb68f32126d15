select
    month,
    party,
    {{ usd(whole_sum('if(is_in_total, amount_usd, 0)')) }} as total_usd,
    {{ usd(whole_sum('if(is_in_total, 0, amount_usd)')) }} as exposure_usd,
    count(amount_usd) = count(*) as is_complete
from {{ ref('market_bill_lines') }}
group by month, party
order by month, party
