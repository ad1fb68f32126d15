with claims as (
    select
        period_no,
        aggregation_id,
        month,
        rip,
        zone,
        bool_or(nyiso_status is not distinct from 'accepted') as is_confirmed,
        count(*) filter (where move_source is null) as enrolled_members,
        min(resource_id) as lowest_resource_id
    from {{ ref('enrollment_rows') }}
    where program = 'SCR'
    group by all
)

select
    claims.period_no,
    claims.aggregation_id,
    claims.rip,
    claims.zone,
    zones.locality
from claims
inner join {{ ref('zones') }} as zones on claims.zone = zones.zone
qualify
    row_number() over (
        partition by claims.period_no, claims.aggregation_id
        order by claims.is_confirmed desc, claims.month asc, claims.enrolled_members desc, claims.lowest_resource_id asc
    ) = 1
