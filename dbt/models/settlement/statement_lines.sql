with lines as (
    select
        month,
        rip,
        'capacity' as line,
        aggregation_id as subject,
        auction as about,
        capacity_usd as amount_usd,
        true as is_in_total
    from {{ ref('capacity_payments') }}
    union all
    select month, rip, 'energy', resource_id, event_id, energy_usd, true from {{ ref('energy_payments') }}
    union all
    select month, rip, 'guarantee', resource_id, event_id, guarantee_usd, true from {{ ref('energy_payments') }}
    where guarantee_usd is distinct from 0
    union all
    select month, rip, 'deficiency', subject, kind, -charge_usd, is_final from {{ ref('shortfalls') }}
    union all
    select month, rip, 'recoverable', resource_id, event_id, -recoverable_usd, true
    from {{ ref('recoverable_payments') }}
    union all
    select month, rip, 'sanction', resource_id, kind, -exposure_usd, false from {{ ref('sanction_exposure') }}
)

select * from lines
where rip is not null
order by month, rip, line, subject, about
