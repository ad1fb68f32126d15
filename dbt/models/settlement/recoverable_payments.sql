select
    payments.month,
    payments.event_id,
    payments.resource_id,
    payments.rip,
    spans.verifies,
    if(verified.unknown_because is null, payments.energy_usd + payments.guarantee_usd, null)::decimal(18, 2)
        as recoverable_usd
from {{ ref('energy_payments') }} as payments
inner join {{ ref('auction_months') }} as months on payments.month = months.month
inner join {{ ref('verification_spans') }} as spans
    on payments.resource_id = spans.resource_id and spans.span in (months.month, months.capability_period)
inner join {{ ref('verified_acl') }} as verified
    on spans.capability_period = verified.capability_period and spans.resource_id = verified.resource_id
where
    payments.program = 'SCR'
    and verified.is_final
    and (spans.hours_reported = 0 or spans.is_missed)
    and (spans.is_unreported or verified.unknown_because is not null)
    and payments.energy_usd + payments.guarantee_usd is distinct from 0
order by payments.month, payments.event_id, payments.resource_id
