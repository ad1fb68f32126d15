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

-- The second test counts only in the months in which a resource took part.
credited as (
    select * replace (if(is_second_test and not takes_part, 0, ucap_kw) as ucap_kw) from by_month
),

-- Two hours can be the base: the best one of the events and the first test, and the second test's own.
bases as (
    select
        month,
        rip,
        zone,
        hour as best_hour,
        bool_and(is_second_test) as is_second_test_base
    from credited
    group by month, rip, zone, hour
    qualify
        row_number() over (
            partition by month, rip, zone, is_second_test_base order by {{ exact('sum(ucap_kw)') }} desc, hour asc
        ) = 1
),

with_second_test as (
    select
        credited.*,
        bases.best_hour,
        bases.is_second_test_base
    from credited
    inner join bases using (month, rip, zone)
    where credited.hour = bases.best_hour or (credited.is_second_test and credited.takes_part)
    qualify
        row_number() over (
            partition by credited.month, credited.rip, credited.zone, bases.best_hour, credited.resource_id
            order by credited.hour = bases.best_hour desc, credited.ucap_kw desc, credited.hour asc
        ) = 1
),

totals as (
    select
        *,
        sum(ucap_kw) over (partition by month, rip, zone, best_hour) as total_kw
    from with_second_test
)

select
    month,
    rip,
    zone,
    resource_id,
    best_hour,
    hour,
    ucap_kw
from totals
qualify rank() over (partition by month, rip, zone order by {{ exact('total_kw') }} desc, is_second_test_base asc) = 1
