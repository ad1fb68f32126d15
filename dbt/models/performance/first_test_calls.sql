with business_days as (
    select
        day,
        count(*) filter (where is_business_day) over (order by day) as business_day_no,
        is_business_day
    from {{ ref('days') }}
),

-- The last day on which an enrollment for a later month is in time for the test.
tests as (
    select
        events.*,
        (
            select max(earlier.day)
            from business_days as earlier
            where
                earlier.is_business_day
                and earlier.business_day_no
                <= test_day.business_day_no + (not test_day.is_business_day)::integer
                - rules.first_test_notice_business_days
        ) as notice_day
    from {{ ref('events') }} as events
    inner join {{ ref('rules') }} as rules on events.month = rules.month
    inner join business_days as test_day on events.event_day = test_day.day
    where events.kind = 'test_1'
)

select
    tests.event_id,
    accepted.resource_id,
    accepted.month as enrollment_month,
    accepted.declared_kw,
    accepted.period_no,
    tests.starts_at,
    arg_max(accepted.shutdown_kw, (accepted.month <= tests.month, accepted.month))
        over (partition by tests.event_id, accepted.resource_id) as shutdown_kw_at_test
from tests
inner join {{ ref('accepted_scrs') }} as accepted
    on tests.period_no = accepted.period_no and list_contains(tests.zones, accepted.zone)
where accepted.month <= tests.month or accepted.known_at::date <= tests.notice_day
qualify
    row_number() over (
        partition by tests.event_id, accepted.resource_id
        order by accepted.month <= tests.month desc, accepted.declared_kw desc, accepted.month desc
    ) = 1
