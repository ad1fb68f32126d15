select
    payments.month,
    payments.event_id,
    payments.resource_id,
    payments.rip,
    spans.verifies,
    (payments.energy_usd + payments.guarantee_usd)::decimal(18, 2) as recoverable_usd
from {{ ref('energy_payments') }} as payments
inner join {{ ref('auction_months') }} as months on payments.month = months.month
inner join {{ ref('verification_spans') }} as spans
    on payments.resource_id = spans.resource_id and spans.span in (months.month, months.capability_period)
where spans.is_unreported and as_of() >= months.verification_closes_at and recoverable_usd is distinct from 0
order by payments.month, payments.event_id, payments.resource_id
