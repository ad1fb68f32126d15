with loss_factors as (
    {{ monthly_loss_factors() }}
)

select
    accepted.month,
    accepted.resource_id,
    accepted.aggregation_id,
    {{ icap_kw('accepted.declared_kw', 'loss_factors.loss_factor') }} as icap_kw,
    applied.factor,
    if(accepted.is_status_known, {{ ucap_kw('icap_kw', 'accreditation.value', 'applied.factor') }}, null) as ucap_kw,
    accepted.declared_kw,
    loss_factors.loss_factor,
    accreditation.value as accreditation_factor,
    applied.factor_basis,
    applied.is_factor_posted,
    accepted.spot_only,
    accepted.rip,
    accepted.zone,
    zones.locality,
    accepted.transmission_owner,
    accepted.voltage_level,
    accepted.capability_period,
    loss_factors.source as loss_factor_source,
    accreditation.source as accreditation_source
from {{ ref('accepted_scrs') }} as accepted
inner join {{ ref('applied_factors') }} as applied using (month, resource_id)
inner join {{ ref('zones') }} as zones using (zone)
left join loss_factors using (month, transmission_owner, voltage_level)
left join {{ ref('rules_in_force') }} as accreditation
    on
        accepted.month = accreditation.month
        and zones.locality = accreditation.locality
        and accreditation.name = 'accreditation_factor'
order by accepted.month, accepted.resource_id
