-- A locality's plant stands in its first zone, so the NYCA takes the factors of ROS, and G-J those of GHI.
select
    months.month,
    localities.locality,
    zones.locality as factor_locality,
    rules.demand_curve_uses_eford = 0 as is_used,
    nullif(accreditation.value, 0) as accreditation_factor,
    nullif(derating.value, 1) as derating_factor,
    accreditation_factor * (1 - derating_factor) as ucap_per_icap,
    if(
        is_used and ucap_per_icap is null,
        concat_ws(
            ' and ',
            if(accreditation_factor is null, 'peaking_plant_accreditation_factor', null),
            if(derating_factor is null, 'peaking_plant_derating_factor', null)
        ),
        null
    ) as lacks,
    accreditation.source as accreditation_source,
    derating.source as derating_source
from {{ ref('market_months') }} as months
inner join {{ ref('market_rules') }} as rules on months.month = rules.month
inner join {{ ref('localities') }} as localities on months.period_no = localities.period_no
inner join {{ ref('zones') }} as zones on zones.zone = list_min(localities.zones)
{% for name in ['accreditation', 'derating'] %}
    left join {{ ref('market_factors') }} as {{ name }}
        on
            months.month = {{ name }}.month
            and zones.locality = {{ name }}.locality
            and {{ name }}.name = 'peaking_plant_{{ name }}_factor'
{% endfor %}
order by months.month, localities.locality
