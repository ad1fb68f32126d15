with rips as (
    select distinct
        month,
        rip,
        capability_period
    from {{ ref('accepted_scrs') }}
),

for_new_resources as (
    select
        rips.month,
        rips.rip,
        {{ posted_factor('rip', 'rips', 'rip', 'rips.month') }} as posted_rip_factor,
        rip_factors.factor as rip_factor,
        {{ posted_factor('program', 'rips', none, 'rips.month') }} as posted_program_factor,
        program_factors.factor as program_factor
    from rips
    left join {{ ref('rip_factors') }} as rip_factors
        on rips.capability_period = rip_factors.capability_period and rips.rip = rip_factors.rip
    left join {{ ref('program_factors') }} as program_factors
        on rips.capability_period = program_factors.capability_period
),

chosen as (
    select
        accepted.month,
        accepted.resource_id,
        case
            when history.resource_id is not null
                then (by_aggregation.factor, 'aggregation', by_aggregation.posted_factor is not null)
            when posted_rip_factor is not null then (posted_rip_factor, 'rip', true)
            when rip_factor is not null then (rip_factor, 'rip', false)
            when posted_program_factor is not null then (posted_program_factor, 'program', true)
            when program_factor is not null then (program_factor, 'program', false)
            else (1, 'none', false)
        end as choice
    from {{ ref('accepted_scrs') }} as accepted
    inner join {{ ref('aggregation_factors') }} as by_aggregation using (month, aggregation_id)
    inner join for_new_resources using (month, rip)
    left join {{ ref('resource_factors') }} as history using (capability_period, resource_id)
)

select
    month,
    resource_id,
    choice[1]::double as factor,
    choice[2] as factor_basis,
    choice[3] as is_factor_posted
from chosen
