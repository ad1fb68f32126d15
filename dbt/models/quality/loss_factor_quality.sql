select distinct
    month,
    ucap.aggregation_id,
    ucap.capability_period,
    ucap.transmission_owner,
    ucap.voltage_level,
    ucap.loss_factor,
    ucap.loss_factor_source,
    rules.loss_factor_max_fraction
from {{ ref('resource_ucap') }} as ucap
left join {{ ref('rules') }} as rules using (month)
where ucap.loss_factor is not null
