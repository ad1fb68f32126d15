-- Rows of the market's files that nothing uses, and totals that must agree.
with customers as (
    select * from {{ given('customers', 'capability_year, district, customer_id') }}
),

sellers as (
    select supplier_id from {{ given('suppliers', 'supplier_id, effective_month') }}
    union all
    select aggregation_id from {{ source('published', 'published_offers') }}
),

unmatched as (
    select capability_period as subject, 'a NYCA row' as needs, source
    from {{ given('localities', 'capability_period, locality') }}
    anti join {{ ref('market_months') }} using (capability_period)
    union all
    select month, 'rule values' as needs, null from {{ ref('market_months') }}
    anti join {{ ref('market_rules') }} using (month)
    union all
    select district, 'a capability_year that localities has' as needs, source
    from {{ given('districts', 'capability_year, district') }}
    anti join {{ ref('market_months') }} using (capability_year)
    union all
    select district, 'a row in districts' as needs, source from customers
    anti join {{ given('districts', 'capability_year, district') }} using (capability_year, district)
    union all
    select customer_id, 'a row in customers' as needs, source
    from (
        select *, {{ period_no('switched_on') }} // 2 as capability_year
        from {{ given('customer_switches', 'district, customer_id, switched_on') }}
    )
    anti join customers using (capability_year, district, customer_id)
    union all
    select resource_id, 'peak_generation in the year before, or nothing is added back' as needs, source
    from customers
    anti join (
        select resource_id, year(hour) + 1 as capability_year
        from ({{ latest(ref('stg_peak_generation'), 'resource_id, hour') }})
    ) using (capability_year, resource_id)
    where resource_id is not null
    {% for kind, key in [
        ('dmnc_tests', 'tested_on'), ('operating_data', 'month'), ('supplier_output', 'hour'),
        ('control_area_forecasts', 'month'), ('mitigation', 'capability_period')
    ] %}
        union all
        select supplier_id, 'a row in suppliers' as needs, source from {{ given(kind, 'supplier_id, ' ~ key) }}
        anti join sellers using (supplier_id)
    {% endfor %}
),

traded as (
    select month, auction, awarded_mw as mw from {{ ref('auction_awards') }}
    where auction != 'spot'
    union all
    select month, auction, -bought_mw from {{ ref('auction_purchases') }}
),

unknown_supply as (
    select month, supplier_id from {{ ref('supplier_positions') }}
    where certified_mw is null
    union distinct
    select month, supplier_id from {{ ref('spot_offers') }}
    where rejected_because is null and not is_known
)

select
    'unmatched' as test,
    null as month,
    subject,
    concat('It needs ', needs, '. ', min(source)) as detail,
    count(*)::double as gap
from unmatched
group by subject, needs
union all
select 'balance' as test, month, auction, 'MW sold less MW bought' as detail, round(sum(mw), 3) + 0
from traded
where mw is not null
group by month, auction
union all
select
    'supply' as test,
    month,
    'spot' as subject,
    concat('What ', count(*), ' of the suppliers sold or may offer is unknown, such as ', min(supplier_id)) as detail,
    count(*) as gap
from unknown_supply
group by month
union all
select
    'shares' as test,
    results.month,
    results.locality,
    'MW of the requirement that no LSE has' as detail,
    round(results.requirement_mw - coalesce(sum(positions.requirement_mw), 0), 3) + 0
from {{ ref('spot_results') }} as results
inner join {{ ref('market_months') }} as months using (month)
left join {{ ref('lse_positions') }} as positions using (month, locality)
where
    results.requirement_mw is not null
    and (
        months.period_no in (select period_no from {{ ref('district_requirements') }})
        or months.month in (select month from {{ ref('lse_positions') }})
    )
group by results.month, results.locality, results.requirement_mw
