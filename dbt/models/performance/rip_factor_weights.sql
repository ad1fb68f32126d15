-- The highest declared value is unknown if it is that of a month which may never have been accepted.
select
    factors.capability_period,
    arg_max(accepted.rip, accepted.month) as rip,
    factors.resource_id,
    if(
        max(accepted.declared_kw) filter (where accepted.is_status_known) < max(accepted.declared_kw),
        null,
        {{ whole_max('accepted.declared_kw') }}
    ) as highest_declared_kw,
    factors.raw_factor,
    highest_declared_kw * factors.raw_factor as performed_kw,
    factors.counted_hours,
    factors.period_no
from {{ ref('resource_factors') }} as factors
inner join {{ ref('accepted_scrs') }} as accepted
    on factors.resource_id = accepted.resource_id and factors.period_no - 2 = accepted.period_no
group by factors.capability_period, factors.resource_id, factors.raw_factor, factors.counted_hours, factors.period_no
order by all
