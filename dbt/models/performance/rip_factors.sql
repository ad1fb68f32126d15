with computed as (
    {{ weighted_factors('capability_period, rip') }}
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
    coalesce(posted.factor, {{ at_most('computed.raw_factor', 1) }}) as factor,
    if(posted.factor is null, 'computed', 'posted') as basis
from computed
full outer join posted using (capability_period, rip)
order by all
