with computed as (
    select
        capability_period,
        rip,
        sum(performed_kw order by resource_id) / sum(highest_declared_kw order by resource_id) as raw_factor
    from {{ ref('rip_factor_weights') }}
    group by all
    having sum(highest_declared_kw) > 0
),

posted as (
    select
        capability_period,
        id as rip,
        factor
    from {{ ref('posted_factors') }}
    where level = 'rip' and month is null
)

select
    capability_period,
    rip,
    computed.raw_factor,
    coalesce(posted.factor, least(computed.raw_factor, 1)) as factor,
    if(posted.factor is null, 'computed', 'posted') as basis
from computed
full outer join posted using (capability_period, rip)
order by all
