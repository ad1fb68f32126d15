with next_enrollment as (
    select months.* from {{ ref('months') }} as months
    inner join {{ ref('open_deadlines') }} as deadlines
        on deadlines.milestone = 'enrollment' and months.month = deadlines.subject
),

-- The portfolio as it stands: the SCRs of the last month whose enrollment has closed.
standing as (
    select accepted.* from {{ ref('accepted_scrs') }} as accepted
    inner join next_enrollment on accepted.month = {{ month_of('next_enrollment.first_day - 1') }}
),

enrolled as (
    select * from {{ ref('enrollment_status') }}
    where program = 'SCR'
)

select
    'peak_hours_posting' as milestone,
    months.capability_period as subject,
    'peak_hours_not_in' as code,
    'zone ' || standing.zone as item,
    standing.zone,
    {{ whole_sum('standing.declared_kw') }} as declared_kw,
    concat(coverage.peak_hours_found, ' peak hours for ', coverage.capability_period) as detail
from standing
cross join (select distinct capability_period, period_no from {{ ref('months') }}) as months
inner join {{ ref('peak_hour_coverage') }} as coverage
    on months.period_no - 2 = coverage.period_no and standing.zone = coverage.zone
where coverage.peak_hours_found < coverage.peak_hour_count or coverage.load_gap_hours > 0
group by all

union all
select
    'enrollment', month, 'peak_data_not_in', resource_id, enrolled.zone, enrolled.declared_kw,
    coalesce(quality.missing_hours || ' peak hours have no reading', 'The peak hours are not known')
from enrolled
inner join {{ ref('acl_quality') }} as quality using (month, resource_id)
where
    not enrolled.is_acl_known
    and enrolled.status in ('accepted', 'pending')
    and coalesce(quality.missing_hours > 0, true)

union all
select 'enrollment', month, 'enrollment_to_mend', resource_id, zone, declared_kw, reasons from enrolled
where status = 'rejected'

union all
select 'enrollment', month, 'enrollment_to_mend', resource_id, zone, declared_kw, 'A subscribed value is blank'
from enrolled
where status != 'rejected' and declared_kw is null and (status = 'accepted' or use_existing_acl is not true)

union all
select
    'enrollment', next_enrollment.month, 'enrollment_lapses', standing.resource_id, standing.zone, standing.declared_kw,
    'It has no row for ' || next_enrollment.capability_period
from standing
inner join next_enrollment on standing.period_no < next_enrollment.period_no
where not exists (
        select 1 from {{ ref('stg_enrollments') }} as given
        where given.resource_id = standing.resource_id
            and given.effective_month = next_enrollment.month
            and {{ is_visible('given') }}
    )

union all
select
    'enrollment', month, 'accreditation_not_in', aggregation_id, zone, {{ whole_sum('declared_kw') }},
    'No accreditation factor for ' || locality
from {{ ref('resource_ucap') }}
where accreditation_factor is null
group by all

union all
select 'aggregation_management', month, 'approval_not_in', resource_id, zone, declared_kw, reasons from enrolled
where status = 'pending'

union all
select
    'response_deadline', event_id, 'response_not_in', resource_id, calls.zone, calls.declared_kw,
    concat(payments.hours_without_reading, ' hours have no reading, and ', payments.hours_without_baseline, ' no CBL')
from {{ ref('energy_payments') }} as payments
inner join {{ ref('calls') }} as calls using (event_id, resource_id)
where payments.hours_without_reading + payments.hours_without_baseline > 0

-- Until the first test window has closed, nobody has been called to the first test, and that is no news.
union all
select
    'change_of_status', duties.capability_period, 'second_test_owed', duties.resource_id, enrolled.zone,
    enrolled.declared_kw, 'Owed because: ' || duties.called_because
from {{ ref('second_test_duties') }} as duties
inner join enrolled on duties.enrollment_month = enrolled.month and duties.resource_id = enrolled.resource_id
inner join {{ ref('calendar') }} as first_test
    on first_test.milestone = 'first_test_window' and duties.capability_period = first_test.subject
where duties.event_id is null and first_test.closes_at < as_of()

union all
select
    'verification', capability_period, 'verification_not_in', resource_id, any_value(enrolled.zone),
    max(enrolled.declared_kw),
    concat(verified.hours_reported, ' of ', verified.hours_to_report, ' peak hours have a reading')
from {{ ref('verified_acl') }} as verified
inner join enrolled using (capability_period, resource_id)
inner join
    {{ ref('calendar') }} as period
    on period.milestone = 'change_of_status' and capability_period = period.subject
where period.closes_at < as_of()
    and (verified.hours_reported < verified.hours_to_report or verified.hours_to_report = 0)
group by all
