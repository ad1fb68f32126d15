with called as (
    select
        zone,
        list(period_no) as periods,
        list(month) as months
    from (select period_no, month, unnest(zones) as zone from {{ ref('events') }})
    group by zone
),

measured as (
    select distinct
        resource_id,
        unnest([month, enrollment_month]) as month
    from {{ ref('calls') }}
    where is_required
)

select
    enrolled.month,
    enrolled.resource_id,
    enrolled.account_number,
    enrolled.aggregation_id,
    enrolled.rip,
    enrolled.program,
    enrolled.zone,
    enrolled.transmission_owner,
    enrolled.voltage_level,
    enrolled.acl_basis,
    enrolled.incremental_kw,
    coverage.basis = 'posted' as has_posted_hours,
    list_contains(called.periods, enrolled.period_no) is true as is_called_in_period,
    list_contains(called.months, enrolled.month) is true as is_called_in_month,
    measured.month is not null as is_measured_in_month
from {{ ref('enrollment_rows') }} as enrolled
left join called on enrolled.zone = called.zone
left join measured on enrolled.month = measured.month and enrolled.resource_id = measured.resource_id
left join {{ ref('peak_hour_coverage') }} as coverage
    on enrolled.period_no - 2 = coverage.period_no and enrolled.zone = coverage.zone
where exists (select 1 from {{ ref('refused_rows') }})
