with switches as (
    select *, {{ period_no('switched_on') }} // 2 as capability_year
    from {{ given('customer_switches', 'district, customer_id, switched_on') }}
),

-- With no first_day, the month as it is billed beforehand. The others are the stretches between its switches.
stretches as (
    select month, null::date as first_day from {{ ref('market_months') }}
    union distinct
    select month, first_day from {{ ref('market_months') }}
    union distinct
    select {{ month_of('switched_on') }} as month, switched_on from switches
),

generation as (
    select resource_id, year(hour) + 1 as capability_year, max(kw) as added_back_kw
    from ({{ latest(ref('stg_peak_generation'), 'resource_id, hour') }})
    group by all
),

-- A transmission owner reports early in the month before, what it had heard by the end of the month before that.
served as (
    select
        stretches.month,
        stretches.first_day,
        months.period_no,
        customers.district,
        customers.zone,
        customers.peak_kw + coalesce(generation.added_back_kw, 0) as peak_kw,
        customers.contract_kw,
        customers.supplemental_lse,
        if(switches.switched_on is null, customers.lse, switches.lse) as lse
    from stretches
    inner join {{ ref('market_months') }} as months on stretches.month = months.month
    inner join {{ given('customers', 'capability_year, district, customer_id') }} as customers using (capability_year)
    left join generation using (capability_year, resource_id)
    left join switches
        on
            customers.capability_year = switches.capability_year
            and customers.district = switches.district
            and customers.customer_id = switches.customer_id
            and coalesce(
                stretches.first_day >= switches.switched_on,
                months.first_day > switches.switched_on and months.first_day - interval 1 month > switches.reported_on
            )
    qualify
        row_number() over (
            partition by stretches.month, stretches.first_day, customers.district, customers.customer_id
            order by switches.switched_on desc
        ) = 1
),

grown as (
    select
        served.*,
        districts.peak_mw * 1000
        / nullif(sum(served.peak_kw) over (partition by served.month, served.first_day, district), 0) as growth_factor,
        growth_factor * served.peak_kw as forecast_kw,
        least(forecast_kw, served.contract_kw) as first_kw
    from served
    inner join {{ ref('district_requirements') }} as districts using (period_no, district)
    where served.lse is not null
),

parts as (
    select month, first_day, district, zone, lse, growth_factor, first_kw as kw from grown
    union all
    select month, first_day, district, zone, supplemental_lse, growth_factor, forecast_kw - first_kw from grown
    where supplemental_lse is not null
)

select
    month,
    first_day,
    district,
    zone,
    lse,
    max(growth_factor) as growth_factor,
    {{ total('kw') }} / 1000 as contribution_mw
from parts
where growth_factor is not null
group by all
order by all
