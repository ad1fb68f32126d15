with enrolled_periods as (
    select distinct {{ period_no(first_day('enrollments.effective_month')) }} as period_no
    from {{ ref('stg_enrollments') }} as enrollments
    where enrollments.replaced_at is not null or {{ is_visible('enrollments') }}
),

deadlines as (
    select
        subject,
        max(closes_at) filter (where milestone = 'enrollment') as enrollment_closes_at,
        max(closes_at) filter (where milestone = 'aggregation_management') as management_closes_at,
        max(closes_at) filter (where milestone = 'certification') as certification_closes_at,
        max(closes_at) filter (where milestone = 'partial_sales') as partial_sales_close_at,
        max(closes_at) filter (where milestone = 'verification') as verification_closes_at
    from {{ ref('calendar') }}
    group by subject
)

select
    months.*,
    by_month.enrollment_closes_at,
    by_month.management_closes_at,
    by_month.certification_closes_at,
    by_period.verification_closes_at,
    {{ cutoff('by_month.enrollment_closes_at') }} as enrollment_cutoff,
    {{ cutoff('by_month.management_closes_at') }} as management_cutoff,
    {{ cutoff('by_month.partial_sales_close_at') }} as partial_sales_cutoff,
    {{ cutoff('by_period.verification_closes_at') }} as verification_cutoff,
    coalesce(as_of() < by_month.enrollment_closes_at, false) as is_draft,
    not is_draft and months.month >= coalesce(first_month(), '') as is_due
from {{ ref('months') }} as months
inner join enrolled_periods on months.period_no = enrolled_periods.period_no
left join deadlines as by_month on months.month = by_month.subject
left join deadlines as by_period on months.capability_period = by_period.subject
order by months.month
