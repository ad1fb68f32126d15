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
        nullif(coalesce(localities.eford, fleet.eford), 1) as eford,
        if(localities.prices_per = 'year', 12, 1) as months
    from {{ ref('localities') }} as localities
    left join fleet using (period_no, locality)
)

select
    capability_period,
    locality,
    parent,
    peak_mw,
    requirement_fraction,
    icap_mw,
    eford,
    icap_mw * (1 - eford) as ucap_mw,
    ucap_mw * zero_crossing as zero_crossing_mw,
    {% for name in ['reference', 'max'] %}
        {{ usd(usd(name ~ '_price / months') ~ '::double / (1 - eford)') }}::double as {{ name }}_usd_per_kw_month,
    {% endfor %}
    overlaps_with is null as is_nested,
    overlaps_with,
    source,
    period_no
from required
order by period_no asc, size_rank desc
