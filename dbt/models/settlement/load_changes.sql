with business_days as (
    select day from {{ ref('days') }}
    where is_business_day
),

-- The total is highest on a day on which some fall begins.
zone_totals as (
    select
        starts.rip,
        starts.zone,
        starts.starts_on as day,
        sum(falls.fall_kw order by falls.resource_id) as total_kw
    from (select distinct rip, zone, starts_on from {{ ref('load_falls') }}) as starts
    inner join {{ ref('load_falls') }} as falls
        on starts.rip = falls.rip
            and starts.zone = falls.zone
            and starts.starts_on between falls.starts_on and falls.ends_on
    group by all
),

judged as (
    select
        falls.*,
        rules.zone_load_change_kw,
        rules.window_closes_hour,
        (
            select max(zone_totals.total_kw) from zone_totals
            where
                zone_totals.rip = falls.rip
                and zone_totals.zone = falls.zone
                and zone_totals.day between falls.starts_on and falls.ends_on
        ) as zone_fall_kw,
        (
            select string_agg(unreported.month, ' ' order by unreported.month)
            from {{ ref('unreported_falls') }} as unreported
            where unreported.resource_id = falls.resource_id and unreported.starts_on = falls.starts_on
        ) as unreported_months,
        falls.starts_on + rules.change_of_load_days::integer - 1 as load_report_on,
        if(
            falls.kind = 'load',
            load_report_on,
            (
                select list_sort(list(business_days.day)) from business_days
                where business_days.day - falls.starts_on - rules.change_of_status_days between 1 and 30
            )[rules.change_of_status_report_business_days::integer]
        ) as report_on
    from {{ ref('load_falls') }} as falls
    inner join {{ ref('rules') }} as rules on falls.month = rules.month
)

select
    judged.resource_id,
    judged.starts_on,
    judged.ends_on,
    judged.kind,
    judged.days,
    judged.fall_kw,
    judged.zone_fall_kw,
    judged.kind = 'status' or {{ exact('judged.zone_fall_kw') }} >= judged.zone_load_change_kw as must_report,
    judged.unreported_months is null as is_reported,
    least(
        (judged.report_on + to_hours(judged.window_closes_hour::integer))::timestamptz,
        if(judged.kind = 'status', calendar.closes_at, null)
    ) as report_by,
    judged.rip,
    judged.zone,
    judged.month,
    judged.capability_period,
    judged.unreported_months,
    judged.days_with_gaps,
    judged.first_gap_on,
    judged.beyond_shutdown_kw,
    judged.beyond_shutdown_from,
    if(
        {{ exact('judged.zone_fall_kw') }} >= judged.zone_load_change_kw,
        (judged.load_report_on + to_hours(judged.window_closes_hour::integer))::timestamptz,
        null
    ) as load_report_by
from judged
left join {{ ref('calendar') }} as calendar
    on calendar.milestone = 'change_of_status' and judged.capability_period = calendar.subject
order by judged.starts_on, judged.resource_id
