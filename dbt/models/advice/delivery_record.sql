-- Loads differ by season, so only this season counts: the period so far, and the same one in the last two years.
-- A reduction counts for no more than it would be on this month's Net ACL, and a first test is not raised to an event.
with hours as (
    select
        enrolled.month,
        enrolled.resource_id,
        reductions.event_id,
        reductions.kind,
        reductions.hour,
        counted.is_counted is true as is_counted,
        if(enrolled.is_acl_known, enrolled.net_acl_kw, null) as known_net_acl_kw,
        {{ capacity_reduction_kw('enrolled.response_type', 'known_net_acl_kw', 'reductions') }} as restated_kw,
        if(reductions.is_missing, null, {{ at_most('reductions.own_reduction_kw', 'restated_kw') }}) as kw
    from {{ ref('enrollment_status') }} as enrolled
    inner join {{ ref('auction_months') }} as months on enrolled.month = months.month
    inner join {{ ref('capacity_reductions') }} as reductions on enrolled.resource_id = reductions.resource_id
    inner join {{ ref('calls') }} as calls
        on reductions.event_id = calls.event_id and reductions.resource_id = calls.resource_id
    left join {{ ref('performance_hours') }} as counted
        on
            reductions.event_id = counted.event_id
            and reductions.resource_id = counted.resource_id
            and reductions.hour = counted.hour
    where
        enrolled.program = 'SCR'
        and enrolled.period_no - reductions.period_no in (0, 2, 4)
        and calls.starts_at < months.enrollment_cutoff
        and (calls.response_type = 'G') = (enrolled.response_type = 'G')
),

-- For the factor a missing reading is zero. It is no evidence of what the site can do, so here it is unknown.
by_call as (
    select
        month,
        resource_id,
        event_id,
        kind,
        min(hour) filter (where is_counted) as first_hour,
        list(kw order by hour) filter (where is_counted) as hourly_kw,
        bool_and(kw is not null or not is_counted) as is_known,
        max(kw) as highest_kw
    from hours
    group by month, resource_id, event_id, kind
    having bool_or(is_counted)
)

select
    month,
    resource_id,
    event_id,
    kind,
    first_hour,
    if(is_known, list_avg(hourly_kw), null) as delivered_kw,
    if(is_known, highest_kw, null) as best_hour_kw,
    hourly_kw
from by_call
