with charged as (
    select month, resource_id from {{ ref('resource_shortfalls') }}
    where is_greatest
),

-- A reduction belongs to the RIP that held the resource at the time.
reductions as (
    select
        reductions.*,
        calls.zone,
        coalesce(at_the_time.rip, calls.rip) as holder,
        as_called.ucap_per_kw
    from {{ ref('capacity_reductions') }} as reductions
    inner join {{ ref('calls') }} as calls using (event_id, resource_id)
    inner join {{ ref('resource_positions') }} as as_called
        on calls.enrollment_month = as_called.month and calls.resource_id = as_called.resource_id
    left join {{ ref('resource_positions') }} as at_the_time
        on calls.month = at_the_time.month and calls.resource_id = at_the_time.resource_id
),

by_month as (
    select
        months.month,
        reductions.holder as rip,
        reductions.zone,
        reductions.hour,
        reductions.resource_id,
        bool_or(reductions.kind = 'test_2') as is_second_test,
        bool_or(positions.rip is not distinct from reductions.holder) as takes_part,
        max(
            if(charged.month is null, reductions.own_reduction_kw, 0)
            * coalesce(positions.ucap_per_kw, reductions.ucap_per_kw)
        ) as ucap_kw
    from reductions
    inner join {{ ref('auction_months') }} as months on reductions.period_no = months.period_no
    left join {{ ref('resource_positions') }} as positions
        on months.month = positions.month and reductions.resource_id = positions.resource_id
    left join charged on months.month = charged.month and reductions.resource_id = charged.resource_id
    group by all
),

-- The second test is the base hour only where there is no other: its resources are added to the others'.
best as (
    select
        month,
        rip,
        zone,
        hour
    from by_month
    group by month, rip, zone, hour
    qualify
        row_number() over (
            partition by month, rip, zone order by bool_and(is_second_test) asc, {{ exact('sum(ucap_kw)') }} desc, hour asc
        ) = 1
)

select
    by_month.month,
    by_month.rip,
    by_month.zone,
    by_month.resource_id,
    best.hour as best_hour,
    by_month.hour,
    if(by_month.is_second_test and not by_month.takes_part, 0, by_month.ucap_kw) as ucap_kw
from by_month
inner join best using (month, rip, zone)
where by_month.hour = best.hour or (by_month.is_second_test and by_month.takes_part)
qualify
    row_number() over (
        partition by by_month.month, by_month.rip, by_month.zone, by_month.resource_id
        order by by_month.hour = best.hour desc, by_month.ucap_kw desc, by_month.hour asc
    ) = 1
