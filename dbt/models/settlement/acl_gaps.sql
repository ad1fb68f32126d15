with positions as (
    select
        positions.*,
        months.first_day,
        months.last_day
    from {{ ref('resource_positions') }} as positions
    inner join {{ ref('auction_months') }} as months on positions.month = months.month
),

month_peaks as (
    select
        month,
        resource_id,
        max(highest_kw) as highest_kw,
        count(*) filter (where is_whole_day) as whole_days
    from {{ ref('daily_peak_load') }}
    group by all
),

-- A report that came too late for its months still shows that there was a fall, where the readings show none.
reported_late as (
    select
        positions.month,
        positions.resource_id,
        concat(
            'The highest load of ', positions.resource_id, ' in ', positions.month, ' is unknown, and ',
            min(reports.source), ' reported a change of status too late for that month. ',
            'Add the readings to inbox/meter/, or give the report its submitted_at if NYISO had it in time'
        ) as cause
    from positions
    inner join {{ ref('load_change_reports') }} as reports on positions.resource_id = reports.resource_id
    inner join {{ ref('peak_hour_coverage') }} as coverage
        on positions.period_no - 2 = coverage.period_no and positions.zone = coverage.zone
    left join month_peaks on positions.month = month_peaks.month and positions.resource_id = month_peaks.resource_id
    where
        not reports.is_in_time
        and reports.starts_on > coverage.first_peak_day
        and reports.starts_on <= positions.last_day
        and coalesce(reports.ends_on, positions.last_day) >= positions.first_day
        and coalesce(month_peaks.whole_days, 0) < day(positions.last_day)
        and (month_peaks.highest_kw >= positions.acl_kw) is not true
        and not exists (
            select 1 from {{ ref('reported_load_changes') }} as covering
            where
                covering.resource_id = positions.resource_id
                and covering.kind = 'status'
                and covering.starts_on <= positions.last_day
                and coalesce(covering.ends_on, positions.last_day) >= positions.first_day
        )
        and not exists (
            select 1 from {{ ref('load_falls') }} as falls
            where
                falls.resource_id = positions.resource_id
                and falls.kind = 'status'
                and falls.starts_on <= coalesce(last_day(reports.ends_on), falls.starts_on)
                and last_day(falls.ends_on) >= reports.starts_on
        )
    group by positions.month, positions.resource_id
),

well_read as (
    select positions.month, positions.resource_id from positions
    inner join {{ ref('rules') }} as rules on positions.month = rules.month
    inner join {{ ref('daily_peak_load') }} as daily on positions.resource_id = daily.resource_id
    where
        positions.acl_kw is null
        and daily.is_half_read
        and daily.day between positions.first_day - rules.change_of_status_days::integer
        and positions.last_day + rules.change_of_status_days::integer
    group by positions.month, positions.resource_id, rules.change_of_status_days
    having rules.change_of_status_days < 2 * count(*)
),

gaps as (
    select
        positions.month,
        positions.resource_id,
        verified.verifies || '_acl' as kind,
        if(verified.verifies = 'provisional', positions.acl_kw, positions.net_acl_kw) as claimed_kw,
        verified.verified_acl_kw as shown_kw,
        coalesce(verified.unknown_because, if(claimed_kw is null, positions.first_cause, null)) as unknown_because,
        verified.is_final
    from positions
    inner join {{ ref('verified_acl') }} as verified using (capability_period, resource_id)
    where
        (verified.is_final or verified.verified_acl_kw is not null)
        and (positions.acl_basis = 'provisional' or positions.incremental_kw > 0)
    union all by name
    select
        month,
        resource_id,
        'reported_change_of_status' as kind,
        reported_shutdown_kw as claimed_kw,
        shutdown_kw as shown_kw
    from positions
    union all by name
    select
        month,
        resource_id,
        'unreported_change_of_status' as kind,
        positions.acl_kw as claimed_kw,
        month_peaks.highest_kw as shown_kw,
        day(positions.last_day) - coalesce(month_peaks.whole_days, 0) as unread_days,
        case
            when month_peaks.highest_kw >= positions.acl_kw then null
            when unread_days > 0
                then concat(
                        'The highest load of ', resource_id, ' in ', month, ' is unknown: ',
                        unread_days, ' days lack readings. Add them to inbox/meter/'
                    )
            when not falls.is_certain
                then concat(
                        'Whether the load of ', resource_id, ' stayed low is unknown: ', falls.first_gap_on,
                        ' lacks readings. Add them to inbox/meter/'
                    )
        end as unknown_because
    from positions
    left join month_peaks using (month, resource_id)
    inner join {{ ref('unreported_falls') }} as falls using (month, resource_id)
    where falls.kind = 'status' and positions.last_day < as_of()::date
    qualify row_number() over (partition by month, resource_id order by falls.is_certain desc, falls.starts_on asc) = 1
    union all by name
    -- With no ACL to compare them with, readings enough for a change of status may or may not show one.
    select
        month,
        resource_id,
        'unreported_change_of_status' as kind,
        month_peaks.highest_kw as shown_kw,
        coalesce(reported_late.cause, positions.first_cause) as unknown_because
    from positions
    left join month_peaks using (month, resource_id)
    left join reported_late using (month, resource_id)
    left join well_read using (month, resource_id)
    where
        positions.shutdown_kw = 0
        and positions.last_day < as_of()::date
        and (
            reported_late.cause is not null
            or (
                positions.acl_kw is null
                and month_peaks.month is not null
                and well_read.month is not null
            )
        )
)

select
    * exclude (unread_days, is_final),
    coalesce(is_final, true) as is_final,
    if(unknown_because is null, claimed_kw - shown_kw, null) as gap_kw
from gaps
where {{ exact('gap_kw') }} > 0 or unknown_because is not null
