with wanted as (
    select
        'peak_hours' as need,
        months.capability_period as needed_for,
        months.month,
        enrolled.resource_id,
        readings.hour,
        months.enrollment_due_at as due_at,
        false as needs_baseline_days
    from {{ ref('enrollment_status') }} as enrolled
    inner join {{ ref('todo_months') }} as months on enrolled.month = months.month
    inner join {{ ref('peak_hour_readings') }} as readings
        on enrolled.month = readings.month and enrolled.resource_id = readings.resource_id
    where
        months.is_live
        and enrolled.program = 'SCR'
        and enrolled.status in ('accepted', 'pending')
        and enrolled.acl_basis = 'computed'
        and not enrolled.is_acl_known
        and readings.net_kw is null
    union all
    select
        'event', events.event_id, events.month, reductions.resource_id,
        if(reductions.has_reading, null, reductions.hour), events.response_closes_at, not reductions.has_baseline
    from {{ ref('energy_reductions') }} as reductions
    inner join {{ ref('events') }} as events on reductions.event_id = events.event_id
    where events.response_closes_at >= as_of() and not (reductions.has_reading and reductions.has_baseline)
    union all
    select
        'verification', hours.capability_period, {{ month_of('hours.hour') }}, hours.resource_id, hours.hour,
        deadlines.closes_at, false
    from {{ ref('verification_hours') }} as hours
    inner join {{ ref('open_deadlines') }} as deadlines
        on deadlines.milestone = 'verification' and hours.capability_period = deadlines.subject
    where hours.value_kw is null
),

by_day as (
    select
        need,
        needed_for,
        resource_id,
        hour::date as day,
        min(month) as month,
        min(due_at) as due_at,
        bool_or(needs_baseline_days) as needs_baseline_days,
        count(distinct hour) as hour_count,
        day || ' HB ' || array_to_string({{ distinct_list('hour(hour)') }}, ' ') as hours
    from wanted
    group by need, needed_for, resource_id, day
),

requests as (
    select
        need,
        needed_for,
        resource_id,
        min(month) as month,
        min(due_at) as due_at,
        sum(hour_count)::bigint as hour_count,
        min(day) as first_day,
        max(day) as last_day,
        bool_or(needs_baseline_days) as needs_baseline_days,
        string_agg(hours, '; ' order by day) as hours
    from by_day
    group by need, needed_for, resource_id
)

select
    enrolled.transmission_owner,
    enrolled.account_number,
    requests.resource_id,
    sites.resource_name,
    enrolled.aggregation_id,
    requests.* exclude (resource_id),
    stakes.mw,
    stakes.usd
from requests
inner join {{ ref('sites') }} as sites on requests.resource_id = sites.resource_id
inner join {{ ref('enrollment_status') }} as enrolled on requests.resource_id = enrolled.resource_id
left join {{ ref('stakes') }} as stakes
    on stakes.level = 'site' and enrolled.month = stakes.month and enrolled.resource_id = stakes.id
-- The enrollment of that month, or else the nearest.
qualify
    row_number() over (
        partition by requests.need, requests.needed_for, requests.resource_id
        order by abs({{ first_day('enrolled.month') }} - {{ first_day('requests.month') }}), enrolled.month
    ) = 1
order by enrolled.transmission_owner, enrolled.account_number, requests.due_at, requests.need, requests.needed_for
