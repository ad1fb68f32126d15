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
),

-- The last month up to the test's or, with none, the first that was accepted in time.
at_tests as (
    select
        tests.event_id,
        accepted.resource_id,
        accepted.month as enrollment_month,
        accepted.month <= tests.month as is_up_to_test,
        case
            when not is_up_to_test then accepted.declared_kw
            -- An earlier month whose status is unknown may never have been accepted.
            when
                max(accepted.declared_kw) over so_far
                <= greatest(
                    max(accepted.declared_kw) filter (where accepted.is_status_known) over so_far, accepted.declared_kw
                )
                then {{ whole_max('accepted.declared_kw', 'over so_far') }}
        end as declared_kw,
        accepted.period_no,
        tests.starts_at,
        accepted.rip,
        accepted.declared_kw as declared_kw_at_test,
        accepted.shutdown_kw as shutdown_kw_at_test
    from tests
    inner join {{ ref('accepted_scrs') }} as accepted on tests.period_no = accepted.period_no
    where is_up_to_test or accepted.known_at::date <= tests.notice_day
    window so_far as (partition by tests.event_id, accepted.resource_id order by accepted.month)
    qualify
        row_number() over (
            partition by tests.event_id, accepted.resource_id
            order by if(is_up_to_test, accepted.month, '') desc, accepted.month asc
        ) = 1
        and list_contains(tests.zones, accepted.zone)
)

select * exclude (is_up_to_test) from at_tests
qualify row_number() over (partition by period_no, resource_id order by starts_at, event_id) = 1
