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

-- The prior like period's last test. A new unit has none, and takes its latest since then.
tested as (
    select
        in_force.month,
        in_force.supplier_id,
        tests.mw as dmnc_mw,
        tests.tested_on,
        tests.source as dmnc_source
    from in_force
    inner join {{ ref('market_rules') }} as rules on in_force.month = rules.month
    inner join {{ given('dmnc_tests', 'supplier_id, tested_on') }} as tests
        on in_force.supplier_id = tests.supplier_id and in_force.first_day > tests.tested_on
    where
        {{ period_no('tests.tested_on') }} >= in_force.period_no - 2
        and (in_force.type != 'energy_limited' or tests.hours >= rules.energy_limited_hours)
    qualify
        row_number() over (
            partition by in_force.month, in_force.supplier_id
            order by {{ period_no('tests.tested_on') }} = in_force.period_no - 2 desc, tests.tested_on desc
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
