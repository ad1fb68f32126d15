with fleet as (
    select
        localities.period_no,
        localities.locality,
        {{ whole_sum('suppliers.dmnc_mw * efords.eford') }} / nullif({{ total('suppliers.dmnc_mw') }}, 0) as eford
    from {{ ref('localities') }} as localities
    inner join {{ ref('supplier_months') }} as suppliers
        on localities.first_month = suppliers.month and list_contains(localities.zones, suppliers.zone)
    inner join {{ ref('supplier_efords') }} as efords using (month, supplier_id)
    where suppliers.dmnc_mw is not null
    group by all
),

required as (
    select
        localities.* exclude (eford),
        if(locality = 'NYCA', 1 + localities.reserve_margin, localities.locational_fraction) as requirement_fraction,
        localities.peak_mw * requirement_fraction as icap_mw,
        nullif(coalesce(localities.eford, fleet.eford), 1) as eford
    from {{ ref('localities') }} as localities
    left join fleet using (period_no, locality)
)

select
    required.capability_period,
    required.locality,
    required.parent,
    required.peak_mw,
    required.requirement_fraction,
    required.icap_mw,
    required.eford,
    required.icap_mw * (1 - required.eford) as ucap_mw,
    ucap_mw * required.zero_crossing as zero_crossing_mw,
    {% for name in ['reference', 'max'] %}
        {{ curve_price(name, 'required', 'plant', 'required.eford') }} as {{ name }}_usd_per_kw_month,
    {% endfor %}
    required.overlaps_with is null as is_nested,
    required.overlaps_with,
    required.source,
    required.period_no
from required
left join {{ ref('peaking_plants') }} as plant
    on required.first_month = plant.month and required.locality = plant.locality
order by required.period_no asc, required.size_rank desc
