with deadlines as (
    select
        subject,
        max(closes_at) filter (where milestone = 'enrollment') as enrollment_at,
        max(closes_at) filter (where milestone = 'aggregation_management') as aggregation_management_at,
        max(closes_at) filter (where milestone = 'certification') as certification_at,
        max(closes_at) filter (where milestone = 'spot_auction') as spot_auction_at,
        max(closes_at) filter (where milestone = 'change_of_status') as change_of_status_at,
        max(closes_at) filter (where milestone = 'verification') as verification_at
    from {{ ref('calendar') }}
    group by subject
),

responses as (
    select
        month,
        min(response_closes_at) as response_due_at
    from {{ ref('events') }}
    where response_closes_at >= as_of()
    group by month
),

-- The next month to enroll for needs an offer even if nobody is enrolled. So does one whose enrollment was missed,
-- until its spot auction closes.
wanted as (
    select min(subject) as month from deadlines
    where enrollment_at > as_of() and subject >= coalesce(first_month(), '')
    union
    select month from {{ ref('auction_months') }}
    where is_draft
    union
    select month from {{ ref('acl') }}
    union
    select subject from deadlines
    where
        enrollment_at <= as_of() and spot_auction_at >= as_of()
        and subject >= (
            select min(enrollments.effective_month) from {{ ref('stg_enrollments') }} as enrollments
            where enrollments.program = 'SCR' and enrollments.replaced_at is null
        )
)

select
    months.month,
    months.capability_period,
    months.period_no,
    months.last_day >= as_of()::date and months.month >= coalesce(first_month(), '') as is_live,
    is_live and coalesce(by_month.certification_at >= as_of(), true) as is_open,
    is_live and wanted.month is not null as needs_offer,
    coalesce(as_of() < by_month.enrollment_at, false) as is_draft,
    by_month.enrollment_at as enrollment_closes_at,
    {{ next_of(['by_month.enrollment_at', 'by_month.aggregation_management_at', 'by_month.certification_at']) }}
        as enrollment_due_at,
    {{ next_of(['by_month.aggregation_management_at', 'by_month.certification_at']) }} as management_due_at,
    {{ next_of(['by_month.certification_at', 'by_month.spot_auction_at']) }} as offer_due_at,
    responses.response_due_at,
    {{ next_of(['by_period.change_of_status_at']) }} as period_due_at,
    {{ next_of(['by_period.verification_at']) }} as verification_due_at
from {{ ref('months') }} as months
left join wanted on months.month = wanted.month
left join deadlines as by_month on months.month = by_month.subject
left join deadlines as by_period on months.capability_period = by_period.subject
left join responses on months.month = responses.month
order by months.month
