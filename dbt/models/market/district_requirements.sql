select
    months.capability_period,
    districts.district,
    districts.peak_mw,
    districts.peak_mw / sum(districts.peak_mw) over (partition by months.period_no) as share,
    share * nyca.ucap_mw as ucap_mw,
    districts.source,
    months.period_no
from {{ given('districts', 'capability_year, district') }} as districts
inner join {{ ref('market_months') }} as months
    on districts.capability_year = months.capability_year and months.month = months.first_month
inner join {{ ref('locality_requirements') }} as nyca on months.period_no = nyca.period_no and nyca.locality = 'NYCA'
order by months.period_no, districts.district
