-- A fall that began before the ACL's peak hours is in the ACL already.
with covering as (
    select
        accepted.month,
        accepted.resource_id,
        reports.began_on,
        reports.kw,
        months.first_day::timestamptz as month_begins_at
    from {{ ref('accepted_scrs') }} as accepted
    inner join {{ ref('auction_months') }} as months on accepted.month = months.month
    inner join {{ ref('reported_load_changes') }} as reports on accepted.resource_id = reports.resource_id
    inner join {{ ref('peak_hour_coverage') }} as coverage
        on accepted.period_no - 2 = coverage.period_no and accepted.zone = coverage.zone
    where
        reports.kind = 'status'
        and reports.began_on > coverage.first_peak_day
        and reports.starts_on <= months.last_day
        and coalesce(reports.ends_on, months.last_day) >= months.first_day
),

-- A report that was raised once the month had begun counts ahead for what it said before.
ahead as (
    select
        covering.*,
        if(versions.kw is null, 0, least(versions.kw, covering.kw)) as ahead_kw
    from covering
    left join {{ ref('stg_load_changes') }} as versions
        on
            covering.resource_id = versions.resource_id
            and versions.kind = 'status'
            and covering.began_on = versions.starts_on
            and {{ known_at('versions') }} < covering.month_begins_at
            and (versions.replaced_at is null or covering.month_begins_at > versions.arrived_at)
    qualify {{ is_latest('versions', 'covering.month, covering.resource_id, covering.began_on') }}
)

select
    month,
    resource_id,
    max(kw) as reported_kw,
    max(ahead_kw) as reported_ahead_kw
from ahead
group by all
