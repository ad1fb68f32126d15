with computed as (
    {{ weighted_factors('capability_period') }}
),

posted as (
    select
        capability_period,
        factor
    from {{ ref('posted_factors') }}
    where level = 'program' and month is null
)

select
    capability_period,
    computed.raw_factor,
    coalesce(posted.factor, {{ at_most('computed.raw_factor', 1) }}) as factor,
    if(posted.factor is null, 'computed', 'posted') as basis
from computed
full outer join posted using (capability_period)
order by all
