with judged as (
    select
        daily.*,
        watched.rip,
        watched.zone,
        watched.is_enrolled,
        rules.change_of_load_days,
        watched.acl_kw - daily.highest_kw as fall_kw,
        fall_kw - nullif(watched.shutdown_kw, 0) as beyond_kw,
        least(
            {{ exact('rules.load_change_fraction * watched.acl_kw') }},
            if(watched.zone = 'J', rules.load_change_zone_j_kw, rules.load_change_other_zones_kw)
        ) as threshold_kw,
        ({{ exact('beyond_kw') }} >= threshold_kw) is true as is_beyond,
        ({{ exact('watched.acl_kw') }} >= rules.load_change_min_acl_kw and {{ exact('fall_kw') }} >= threshold_kw)
        is true as is_low
    from {{ ref('daily_peak_load') }} as daily
    inner join {{ ref('watched_months') }} as watched using (month, resource_id)
    inner join {{ ref('rules') }} as rules using (month)
    where daily.highest_kw is not null
),

-- A reading that is not low ends a fall. A gap in the readings does not.
low_days as (
    select
        *,
        count(*) filter (where not is_low) over (partition by resource_id order by day) as run_no
    from judged
    where resource_id in (select low.resource_id from judged as low where low.is_low)
    qualify is_low and is_half_read
),

marked as (
    select
        *,
        day - (count(*) filter (where is_whole_day) over (partition by resource_id order by day))::integer
            as stretch_key,
        day - (count(*) filter (where is_beyond) over (partition by resource_id order by day))::integer as beyond_key
    from low_days
),

numbered as (
    select
        *,
        count(*) filter (where is_whole_day) over (partition by resource_id, stretch_key) as stretch_days,
        is_beyond
        and count(*) filter (where is_beyond) over (partition by resource_id, beyond_key) > change_of_load_days
            as stays_beyond
    from marked
),

runs as (
    select
        resource_id,
        arg_min(rip, day) filter (where is_enrolled) as rip,
        arg_min(zone, day) filter (where is_enrolled) as zone,
        min(day) as starts_on,
        max(day) as ends_on,
        max(day) - min(day) + 1 as days,
        min(fall_kw) as fall_kw,
        min(beyond_kw) filter (where stays_beyond) as beyond_shutdown_kw,
        min(day) filter (where stays_beyond) as beyond_shutdown_from,
        max(stretch_days) as unbroken_days,
        list(day) filter (where is_whole_day) as whole_days
    from numbered
    group by resource_id, run_no
    having bool_or(is_enrolled) and (count(*) * 2 > days or unbroken_days > max(change_of_load_days))
)

select
    runs.* exclude (whole_days),
    runs.days - len(coalesce(runs.whole_days, [])) as days_with_gaps,
    (
        select min(days.day) from {{ ref('days') }} as days
        where
            days.day between runs.starts_on and runs.ends_on and list_contains(runs.whole_days, days.day) is not true
    ) as first_gap_on,
    months.month,
    months.capability_period,
    if(runs.days > rules.change_of_status_days, 'status', 'load') as kind,
    runs.unbroken_days > if(kind = 'status', rules.change_of_status_days, rules.change_of_load_days) as is_certain
from runs
inner join {{ ref('months') }} as months on months.month = {{ month_of('runs.starts_on') }}
inner join {{ ref('rules') }} as rules on months.month = rules.month
where runs.days > rules.change_of_load_days
