with low_days as (
    select
        daily.resource_id,
        daily.day,
        accepted.rip,
        accepted.zone,
        accepted.shutdown_kw,
        accepted.acl_kw - daily.highest_kw as fall_kw,
        daily.day - row_number() over (partition by daily.resource_id order by daily.day)::integer as run_key
    from {{ ref('daily_peak_load') }} as daily
    inner join {{ ref('accepted_scrs') }} as accepted using (month, resource_id)
    inner join {{ ref('rules') }} as rules using (month)
    where
        daily.is_whole_day
        and {{ exact('accepted.acl_kw') }} >= rules.load_change_min_acl_kw
        and {{ exact('fall_kw') }} >= least(
            {{ exact('rules.load_change_fraction * accepted.acl_kw') }},
            if(accepted.zone = 'J', rules.load_change_zone_j_kw, rules.load_change_other_zones_kw)
        )
),

runs as (
    select
        resource_id,
        arg_min(rip, day) as rip,
        arg_min(zone, day) as zone,
        min(day) as starts_on,
        max(day) as ends_on,
        count(*) as days,
        min(fall_kw) as fall_kw,
        bool_or(shutdown_kw > 0) as is_on_enrollment
    from low_days
    group by resource_id, run_key
)

select
    runs.*,
    months.month,
    months.capability_period,
    if(runs.days > rules.change_of_status_days, 'status', 'load') as kind
from runs
inner join {{ ref('months') }} as months on months.month = {{ month_of('runs.starts_on') }}
inner join {{ ref('rules') }} as rules on months.month = rules.month
where runs.days > rules.change_of_load_days
