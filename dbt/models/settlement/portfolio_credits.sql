with causes as (
    select gaps.event_id, gaps.resource_id, {{ first_cause('gaps') }} as cause from {{ ref('call_gaps') }} as gaps
    group by all
),

changed_status as (
    select distinct
        period_no,
        resource_id
    from {{ ref('resource_positions') }}
    where applied_shutdown_kw > 0
),

-- With no first test on record in its zone, one that was accepted after the test's window came after the test.
late_joiners as (
    select
        accepted.period_no,
        accepted.resource_id
    from {{ ref('accepted_scrs') }} as accepted
    anti join {{ ref('first_test_calls') }} using (period_no, resource_id)
    left join {{ ref('events') }} as tests
        on tests.kind = 'test_1' and accepted.period_no = tests.period_no and list_contains(tests.zones, accepted.zone)
    left join {{ ref('calendar') }} as windows
        on windows.milestone = 'first_test_window' and accepted.capability_period = windows.subject
    group by all
    having min(accepted.month) > coalesce(min(tests.month), {{ month_of('min(windows.closes_at)') }})
),

-- A reduction belongs to the RIP under which the resource was called. In a second test that can be next month's RIP.
reductions as (
    select
        reductions.*,
        calls.zone,
        calls.response_type,
        calls.rip as holder,
        as_called.ucap_per_kw,
        changed_status.resource_id is not null as has_changed_status,
        late_joiners.resource_id is not null as has_joined_late,
        coalesce(causes.cause, as_called.first_cause) as cause
    from {{ ref('capacity_reductions') }} as reductions
    inner join {{ ref('calls') }} as calls using (event_id, resource_id)
    left join causes using (event_id, resource_id)
    left join changed_status
        on calls.period_no = changed_status.period_no and calls.resource_id = changed_status.resource_id
    left join late_joiners on calls.period_no = late_joiners.period_no and calls.resource_id = late_joiners.resource_id
    inner join {{ ref('resource_positions') }} as as_called
        on calls.enrollment_month = as_called.month and calls.resource_id = as_called.resource_id
),

-- After a change of status, a reduction is restated on the ACL of the month that is judged. It is turned into UCAP on
-- that month's factors, or on those of the call where the RIP does not hold the resource then.
by_month as (
    select
        months.month,
        reductions.holder as rip,
        reductions.zone,
        reductions.hour,
        reductions.resource_id,
        reductions.kind = 'test_2' as is_second_test,
        reductions.has_joined_late,
        (positions.rip = reductions.holder and positions.zone = reductions.zone) is true as takes_part,
        if(
            reductions.has_changed_status and positions.month is not null,
            {{ capacity_reduction_kw('reductions.response_type', 'positions.applicable_acl_kw', 'reductions') }},
            reductions.own_reduction_kw
        ) as reduction_kw,
        if(positions.rip = reductions.holder, positions.ucap_per_kw, reductions.ucap_per_kw) as month_ucap_per_kw,
        if(reduction_kw = 0, 0, reduction_kw * month_ucap_per_kw) as credit_kw,
        if(
            credit_kw is null,
            coalesce(reductions.cause, positions.first_cause, 'The ACL of ' || reductions.resource_id || ' is unknown'),
            null
        ) as unknown_because
    from reductions
    inner join {{ ref('auction_months') }} as months on reductions.period_no = months.period_no
    left join {{ ref('resource_positions') }} as positions
        on months.month = positions.month and reductions.resource_id = positions.resource_id
)

-- The second test, and every hour of a late joiner, counts only in the months in which the resource took part.
select
    month,
    rip,
    zone,
    hour,
    resource_id,
    bool_or(is_second_test) as is_second_test,
    max(credit_kw) as ucap_kw,
    min(unknown_because) as unknown_because
from by_month
where takes_part or not (is_second_test or has_joined_late)
group by all
