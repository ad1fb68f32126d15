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
        rip_factors.rip is not null as has_rip_factor,
        {{ posted_factor('program', 'rips', none, 'rips.month') }} as posted_program_factor,
        program_factors.factor as program_factor,
        program_factors.capability_period is not null as has_program_factor
    from rips
    left join {{ ref('rip_factors') }} as rip_factors
        on rips.capability_period = rip_factors.capability_period and rips.rip = rip_factors.rip
    left join {{ ref('program_factors') }} as program_factors
        on rips.capability_period = program_factors.capability_period
),

-- A factor that is unknown stays so. The next in line stands in only for one that does not exist.
chosen as (
    select
        accepted.month,
        accepted.resource_id,
        case
            when history.has_history
                then (by_aggregation.factor, 'aggregation', by_aggregation.posted_factor is not null)
            when posted_rip_factor is not null then (posted_rip_factor, 'rip', true)
            when has_rip_factor then (rip_factor, 'rip', false)
            when posted_program_factor is not null then (posted_program_factor, 'program', true)
            when has_program_factor then (program_factor, 'program', false)
            else (1, 'none', false)
        end as choice
    from {{ ref('accepted_scrs') }} as accepted
    inner join {{ ref('aggregation_factors') }} as by_aggregation using (month, aggregation_id)
    inner join for_new_resources using (month, rip)
    inner join {{ ref('resource_history') }} as history using (month, resource_id)
)

select
    month,
    resource_id,
    choice[1]::double as factor,
    choice[2] as factor_basis,
    choice[3] as is_factor_posted
from chosen
