with summed as (
    select
        month,
        rip,
        customer_id,
        {{ whole_sum('if(for_month = month, amount_usd, 0)') }}::decimal(18, 2) as earned_usd,
        {{ whole_sum('if(for_month = month, 0, amount_usd)') }}::decimal(18, 2) as adjustment_usd,
        {{ whole_sum('holdback_usd') }}::decimal(18, 2) as holdback_usd,
        bool_or(is_closed) as is_closed,
        max(close_no) as close_no,
        bool_or(is_estimate) as is_estimate,
        min(unknown_because) as unknown_because
    from {{ ref('payout_lines') }}
    group by month, rip, customer_id
)

select
    month,
    rip,
    customer_id,
    earned_usd,
    adjustment_usd,
    holdback_usd,
    (earned_usd + adjustment_usd - holdback_usd)::decimal(18, 2) as payable_usd,
    is_closed,
    -- An open month counts as the next to be closed.
    (
        sum(if(is_closed, holdback_usd, 0)) over (partition by rip, customer_id order by close_no nulls last)
        + if(is_closed, 0, holdback_usd)
    )::decimal(18, 2) as held_usd,
    is_estimate,
    unknown_because
from summed
order by month, rip, customer_id
