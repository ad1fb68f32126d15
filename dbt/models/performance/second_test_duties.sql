-- With no second test on record yet, the duty is judged for the end of the period, so that it shows ahead of time.
with tests as (
    select
        event_id,
        period_no,
        starts_at,
        zones
    from {{ ref('events') }}
    where kind = 'test_2'
),

-- The zone is checked after the last row is chosen, so that a test does not call a resource that has left its zones.
at_tests as (
    select
        accepted.*,
        tests.event_id,
        tests.starts_at
    from {{ ref('accepted_scrs') }} as accepted
    inner join tests on accepted.period_no = tests.period_no
    where accepted.known_at <= tests.starts_at
    qualify
        accepted.month = max(accepted.month) over (partition by accepted.resource_id, tests.event_id)
        and list_contains(tests.zones, accepted.zone)
),

at_period_end as (
    select * from {{ ref('accepted_scrs') }}
    qualify month = max(month) over (partition by period_no, resource_id)
),

last_accepted as (
    select * from at_tests
    qualify row_number() over (partition by period_no, resource_id order by starts_at, event_id) = 1
    union all by name
    select at_period_end.* from at_period_end
    anti join at_tests using (period_no, resource_id)
    anti join tests on at_period_end.period_no = tests.period_no and list_contains(tests.zones, at_period_end.zone)
),

changes as (
    {{ latest(ref('stg_load_changes'), 'resource_id, kind, starts_on') }}
),

compared as (
    select
        last_accepted.*,
        first_tests.event_id as first_test_id,
        {{ exact('last_accepted.declared_kw - first_tests.declared_kw') }} as declared_rise_kw,
        {{ exact('first_tests.declared_kw_at_test - last_accepted.declared_kw') }} as declared_fall_kw,
        -- A rise that a later month takes back was still for sale in its own.
        exists(
            select 1 from {{ ref('accepted_scrs') }} as raised
            where
                raised.resource_id = last_accepted.resource_id
                and raised.period_no = last_accepted.period_no
                and raised.month <= last_accepted.month
                and raised.incremental_kw > 0
                and {{ exact('raised.declared_kw - first_tests.declared_kw') }} > 0
        ) as has_raised,
        last_accepted.rip != first_tests.rip and exists (
            select 1 from {{ ref('responses') }} as responses
            where
                responses.event_id = last_accepted.event_id
                and responses.resource_id = last_accepted.resource_id
                and coalesce(responses.metered_kw, responses.generator_kw) is not null
                and responses.hour in (
                    select hours.hour from {{ ref('event_hours') }} as hours where hours.event_id = responses.event_id
                )
        ) as is_reported_by_new_rip,
        {{ exact('abs(last_accepted.shutdown_kw - first_tests.shutdown_kw_at_test)') }} as shutdown_change_kw,
        last_accepted.shutdown_kw = 0 or coalesce((
            select arg_max_null(changes.ends_on, changes.starts_on) < last_accepted.starts_at::date
            from changes
            where
                changes.resource_id = last_accepted.resource_id
                and changes.kind = 'status'
                and {{ month_of('changes.starts_on') }} <= last_accepted.month
                and coalesce({{ period_no('changes.ends_on') }} >= last_accepted.period_no, true)
        ), false) as has_shutdown_ended
    from last_accepted
    left join {{ ref('first_test_calls') }} as first_tests using (period_no, resource_id)
)

-- An unknown declared value excuses nobody, so that the factors which rest on it are unknown too.
select
    capability_period,
    resource_id,
    event_id,
    month as enrollment_month,
    case
        when first_test_id is null then 'not called to the first test'
        when has_raised or (incremental_kw > 0 and declared_kw is null) then 'incremental ACL'
        when
            shutdown_change_kw > 0
            and not has_shutdown_ended
            and ((declared_kw > 0 and declared_fall_kw < shutdown_change_kw) or declared_kw is null)
            then 'change of status'
        when is_reported_by_new_rip then 'new RIP'
    end as called_because,
    declared_kw,
    declared_rise_kw,
    if(is_reported_by_new_rip, first_test_id, null) as replaces_event_id
from compared
where called_because is not null
