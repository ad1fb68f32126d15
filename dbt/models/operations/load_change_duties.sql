{{ config(materialized='ephemeral') }}

with falls as (
    select
        *,
        concat(resource_id, ' ', starts_on) as subject,
        format('Its load was down {:,.0f} kW from {} to {}', fall_kw, starts_on, ends_on) as detail
    from {{ ref('load_changes') }}
),

reports as (
    select * from {{ ref('load_change_reports') }}
),

sanctions as (
    select
        falls.subject,
        {{ whole_sum('exposure.exposure_usd') }} as capacity_usd
    from falls
    inner join {{ ref('sanction_exposure') }} as exposure
        on
            falls.resource_id = exposure.resource_id
            and exposure.kind = 'unreported_change_of_status'
            and exposure.month between falls.month and {{ month_of('falls.ends_on') }}
    group by falls.subject
),

-- A fall that has grown into a change of status was a change of load first, and that report is still owed.
beginnings as (
    select
        'change-of-load' as kind,
        falls.subject,
        falls.rip,
        falls.month,
        falls.load_report_by as due_at,
        falls.fall_kw / 1000 as mw,
        0 as capacity_usd,
        falls.is_reported or exists (
            select 1 from reports
            where
                reports.resource_id = falls.resource_id and reports.starts_on <= falls.ends_on
                and coalesce(reports.ends_on >= falls.starts_on, true)
        ) as is_sent_by_input,
        falls.detail
    from falls
    where falls.load_report_by is not null
    union all
    select
        'change-of-status', falls.subject, falls.rip, falls.month, falls.report_by, falls.fall_kw / 1000,
        if(sanctions.subject is null, 0, sanctions.capacity_usd), falls.is_reported, falls.detail
    from falls
    left join sanctions on falls.subject = sanctions.subject
    where falls.kind = 'status'
),

-- The load is back on the day after the report's last day. With none given, on the first later day that is not low.
returns as (
    select
        reports.resource_id,
        reports.starts_on,
        max(reports.kw) as kw,
        coalesce(max(reports.ends_on) + 1, (
            select min(daily.day) from {{ ref('daily_peak_load') }} as daily
            where daily.resource_id = reports.resource_id and daily.is_whole_day and daily.day > (
                    select max(falls.ends_on) from falls
                    where falls.resource_id = reports.resource_id and reports.starts_on <= falls.ends_on
                        and falls.starts_on <= reports.starts_on + falls.days::integer
                )
        )) as back_on
    from reports
    group by reports.resource_id, reports.starts_on
),

-- An end that was only expected is not the report of the end. That is a row that was sent, or first seen, after it.
told as (
    select
        versions.resource_id,
        versions.starts_on,
        versions.ends_on + 1 as back_on
    from {{ ref('stg_load_changes') }} as versions
    where {{ known_at('versions') }} <= as_of() or {{ is_visible('versions') }}
    group by versions.resource_id, versions.starts_on, versions.ends_on
    having coalesce(max(versions.submitted_at), min(versions.arrived_at))::date > versions.ends_on
),

endings as (
    select
        'end-of-change' as kind,
        concat(returns.resource_id, ' ', returns.starts_on) as subject,
        enrolled.rip,
        rules.month,
        (
            (
                select list_sort(list(days.day)) from {{ ref('days') }} as days
                where days.is_business_day and days.day - returns.back_on between 1 and 30
            )[rules.change_end_report_business_days::integer] + to_hours(rules.window_closes_hour::integer)
        )::timestamptz as due_at,
        returns.kw / 1000 as mw,
        0 as capacity_usd,
        told.resource_id is not null as is_sent_by_input,
        concat('Its load was back on ', returns.back_on) as detail
    from returns
    inner join {{ ref('rules') }} as rules on rules.month = {{ month_of('returns.back_on') }}
    inner join {{ ref('accepted_scrs') }} as enrolled
        on
            returns.resource_id = enrolled.resource_id
            and enrolled.month between {{ month_of('returns.starts_on') }} and rules.month
    left join told
        on returns.resource_id = told.resource_id and returns.starts_on = told.starts_on
            and returns.back_on = told.back_on
    where returns.back_on <= as_of()::date
    qualify enrolled.month = max(enrolled.month) over (partition by returns.resource_id, returns.starts_on)
)

select *, 0 as energy_usd from beginnings
union all by name
select *, 0 as energy_usd from endings
