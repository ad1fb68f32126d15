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
        max(highest_kw) as highest_kw
    from {{ ref('daily_peak_load') }}
    group by all
),

gaps as (
    select
        positions.month,
        positions.resource_id,
        verified.verifies || '_acl' as kind,
        if(verified.verifies = 'provisional', positions.acl_kw, positions.net_acl_kw) as claimed_kw,
        verified.verified_acl_kw as shown_kw
    from positions
    inner join {{ ref('verified_acl') }} as verified using (capability_period, resource_id)
    where verified.is_final and (positions.acl_basis = 'provisional' or positions.incremental_kw > 0)
    union all
    select
        positions.month,
        positions.resource_id,
        'reported_change_of_status' as kind,
        positions.net_acl_kw as claimed_kw,
        positions.net_acl_kw + positions.shutdown_kw - max(reports.kw) as shown_kw
    from positions
    inner join {{ ref('reported_load_changes') }} as reports on positions.resource_id = reports.resource_id
    where
        reports.kind = 'status'
        and reports.starts_on <= positions.last_day
        and coalesce(reports.ends_on, positions.last_day) >= positions.first_day
    group by positions.month, positions.resource_id, positions.net_acl_kw, positions.shutdown_kw
    union all
    select distinct
        positions.month,
        positions.resource_id,
        'unreported_change_of_status' as kind,
        positions.acl_kw as claimed_kw,
        month_peaks.highest_kw as shown_kw
    from positions
    inner join month_peaks using (month, resource_id)
    inner join {{ ref('load_changes') }} as changes on positions.resource_id = changes.resource_id
    where
        changes.kind = 'status'
        and not changes.is_reported
        and changes.starts_on <= positions.last_day
        and changes.ends_on >= positions.first_day
        and positions.last_day < as_of()::date
)

select
    *,
    claimed_kw - shown_kw as gap_kw
from gaps
where {{ exact('gap_kw') }} > 0
