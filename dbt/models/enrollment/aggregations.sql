with claims as (
    select
        period_no,
        aggregation_id,
        month,
        rip,
        zone,
        bool_or(nyiso_status = 'accepted') is true as is_confirmed,
        bool_and((nyiso_status in ('denied', 'rejected')) is true) as is_refused,
        count(*) filter (where move_source is null) as enrolled_members,
        min(resource_id) as lowest_resource_id
    from {{ ref('enrollment_rows') }}
    where program = 'SCR'
    group by all
)

-- The latest claim that NYISO accepted, or else the first. A later month's counts only where there is no other.
select
    months.month,
    claims.period_no,
    claims.aggregation_id,
    claims.rip,
    claims.zone,
    zones.locality
from claims
inner join {{ ref('auction_months') }} as months on claims.period_no = months.period_no
inner join {{ ref('zones') }} as zones on claims.zone = zones.zone
qualify
    row_number() over (
        partition by months.month, claims.aggregation_id
        order by
            claims.month > months.month asc,
            claims.is_refused asc,
            if(claims.is_confirmed and claims.month <= months.month, claims.month, '') desc,
            claims.month asc,
            claims.enrolled_members desc,
            claims.lowest_resource_id asc
    ) = 1
