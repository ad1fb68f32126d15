select
    factors.capability_period,
    arg_max(accepted.rip, accepted.month) as rip,
    factors.resource_id,
    {{ whole_max('accepted.declared_kw') }} as highest_declared_kw,
    factors.raw_factor,
    highest_declared_kw * factors.raw_factor as performed_kw,
    factors.counted_hours
from {{ ref('resource_factors') }} as factors
inner join {{ ref('accepted_scrs') }} as accepted
    on factors.resource_id = accepted.resource_id and factors.period_no - 2 = accepted.period_no
group by factors.capability_period, factors.resource_id, factors.raw_factor, factors.counted_hours
order by all
