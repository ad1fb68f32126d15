with in_force as (
    select
        months.month,
        months.first_day,
        months.period_no,
        months.capability_period,
        months.first_month,
        suppliers.* exclude (submitted_at, sheet, line, file_no, file_name, file_sha256, arrived_at, replaced_at)
    from {{ ref('market_months') }} as months
    inner join {{ given('suppliers', 'supplier_id, effective_month') }} as suppliers
        on months.month >= suppliers.effective_month
    qualify
        row_number() over (
            partition by months.month, suppliers.supplier_id order by suppliers.effective_month desc
        ) = 1
),

tests as (
    select
        in_force.month,
        in_force.supplier_id,
        given_tests.mw as dmnc_mw,
        given_tests.tested_on,
        given_tests.source as dmnc_source,
        in_force.period_no - {{ period_no('given_tests.tested_on') }} as periods_ago,
        periods_ago = 0 and {{ is_in_test_period('given_tests.tested_on') }} as is_verified,
        given_tests.tested_on > {{ first_day('in_force.first_month') }} - to_months(rules.uprate_lead_months::integer)
            as is_recent
    from in_force
    inner join {{ ref('market_rules') }} as rules on in_force.month = rules.month
    inner join {{ given('dmnc_tests', 'supplier_id, tested_on') }} as given_tests
        on in_force.supplier_id = given_tests.supplier_id and in_force.first_day > given_tests.tested_on
    where
        {{ period_no('given_tests.tested_on') }} >= in_force.period_no - 2
        and coalesce(given_tests.season = if(in_force.period_no % 2 = 0, 'summer', 'winter'), true)
        and (in_force.type != 'energy_limited' or given_tests.hours >= rules.energy_limited_hours)
),

dated as (
    select
        *,
        max(tested_on) filter (where periods_ago = 2) over (partition by month, supplier_id) as rated_on,
        max(tested_on) filter (where is_verified) over (partition by month, supplier_id) as verified_on
    from tests
),

-- The prior like period's last test, or a higher one for this period (MST 5.12.8). One from outside the test period
-- stands until one within it follows. A new unit has no prior test, and takes its latest since then.
tested as (
    select month, supplier_id, dmnc_mw, tested_on, dmnc_source
    from dated
    where
        rated_on is null
        or tested_on = rated_on
        or is_verified
        or (is_recent and coalesce(tested_on > verified_on, true))
    qualify
        row_number() over (
            partition by month, supplier_id
            order by if(rated_on is null, 0, dmnc_mw) desc, tested_on = rated_on desc, tested_on desc
        ) = 1
)

select
    in_force.*,
    in_force.control_area is not null and in_force.udr_zone is null as is_import,
    if(
        is_import,
        in_force.control_area,
        {{ locality_of('in_force.period_no', 'coalesce(in_force.udr_zone, in_force.zone)') }}
    ) as area,
    in_force.eford is null and in_force.type in ('intermittent', 'run_of_river') as is_rated_by_output,
    tested.* exclude (month, supplier_id)
from in_force
left join tested using (month, supplier_id)
where in_force.type != 'retired'
order by in_force.month, in_force.supplier_id
