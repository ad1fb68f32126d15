-- A month is left out whole if one of its curves is unknown, or if its localities do not nest.
select
    months.month,
    required.locality,
    required.parent,
    required.ucap_mw as requirement_mw,
    required.reference_usd_per_kw_month,
    required.zero_crossing_mw,
    required.max_usd_per_kw_month
from {{ ref('market_months') }} as months
inner join {{ ref('locality_requirements') }} as required on months.period_no = required.period_no
inner join {{ ref('market_rules') }} as rules on months.month = rules.month
qualify bool_and(required.eford is not null and required.is_nested) over (partition by months.month)
order by months.month, required.locality
