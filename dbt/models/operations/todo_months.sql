with deadlines as (
    select
        subject,
        {% for name in ['enrollment', 'aggregation_management', 'certification', 'change_of_status', 'verification'] %}
            max(closes_at) filter (where milestone = '{{ name }}') as {{ name }}_at{{ ',' if not loop.last }}
        {% endfor %}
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

next_enrollment as (
    select subject from {{ ref('open_deadlines') }}
    where milestone = 'enrollment'
)

select
    months.month,
    months.capability_period,
    months.period_no,
    months.last_day >= as_of()::date and months.month >= coalesce(first_month(), '') as is_live,
    is_live and coalesce(by_month.certification_at >= as_of(), true) as is_open,
    is_live and (enrolled.month is not null or months.month in (select next_enrollment.subject from next_enrollment))
        as needs_offer,
    coalesce(as_of() < by_month.enrollment_at, false) as is_draft,
    by_month.enrollment_at as enrollment_closes_at,
    {{ next_of(['by_month.enrollment_at', 'by_month.aggregation_management_at', 'by_month.certification_at']) }}
        as enrollment_due_at,
    {{ next_of(['by_month.aggregation_management_at', 'by_month.certification_at']) }} as management_due_at,
    {{ next_of(['by_month.certification_at']) }} as certification_due_at,
    responses.response_due_at,
    {{ next_of(['by_period.change_of_status_at']) }} as period_due_at,
    {{ next_of(['by_period.verification_at']) }} as verification_due_at
from {{ ref('months') }} as months
left join {{ ref('auction_months') }} as enrolled on months.month = enrolled.month
left join deadlines as by_month on months.month = by_month.subject
left join deadlines as by_period on months.capability_period = by_period.subject
left join responses on months.month = responses.month
order by months.month
