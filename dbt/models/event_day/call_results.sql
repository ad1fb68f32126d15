-- A first test counts as it was delivered here, though the factors raise it to the site's best event hour.
with results as (
    select
        hours.resource_id,
        hours.event_id,
        hours.period_no,
        hours.declared_kw,
        calls.ends_at,
        not bool_or(hours.is_missing) as has_readings,
        count(*) filter (where hours.is_counted) as counted_hours,
        {{ whole_sum('if(hours.is_counted, hours.own_reduction_kw, 0)') }} / counted_hours as delivered_kw,
        {{ whole_sum('if(hours.is_counted, ' ~ at_most('hours.own_reduction_kw / hours.declared_kw', 1) ~ ', 0)') }}
        / counted_hours as share
    from {{ ref('performance_hours') }} as hours
    inner join {{ ref('site_calls') }} as calls using (event_id, resource_id)
    where calls.ends_at <= as_of()
    group by hours.resource_id, hours.event_id, hours.period_no, hours.declared_kw, calls.ends_at
)

select
    resource_id,
    period_no,
    ends_at,
    coalesce(list(share) filter (where has_readings) over in_period, []) as shares,
    count(*) filter (where not has_readings) over in_period as calls_without_readings,
    arg_max_null(event_id, (ends_at, event_id)) filter (where has_readings) over so_far as last_event_id,
    arg_max_null(delivered_kw, (ends_at, event_id)) filter (where has_readings) over so_far as last_delivered_kw,
    arg_max_null(declared_kw, (ends_at, event_id)) filter (where has_readings) over so_far as last_declared_kw
from results
window
    so_far as (partition by resource_id order by ends_at, event_id),
    in_period as (partition by resource_id, period_no order by ends_at, event_id)
qualify row_number() over (partition by resource_id, ends_at order by event_id desc) = 1
