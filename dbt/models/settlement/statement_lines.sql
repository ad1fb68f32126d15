with lines as (
    select
        month,
        rip,
        'capacity' as line,
        aggregation_id as subject,
        concat_ws(' ', auction, sale_id) as about,
        capacity_usd as amount_usd,
        true as is_in_total
    from {{ ref('capacity_payments') }}
    union all
    select month, rip, 'capacity' as line, aggregation_id, 'taken as sold in full', null, true as is_in_total
    from {{ ref('aggregation_positions') }}
    where is_sale_assumed
    union all
    select month, rip, 'energy' as line, resource_id, event_id, energy_usd, true as is_in_total
    from {{ ref('energy_payments') }}
    union all
    select month, rip, 'guarantee' as line, resource_id, event_id, guarantee_usd, true as is_in_total
    from {{ ref('energy_payments') }}
    where guarantee_usd is distinct from 0
    union all
    select month, rip, 'deficiency' as line, subject, kind, -charge_usd as amount_usd, is_final
    from {{ ref('shortfalls') }}
    union all
    select month, rip, 'recoverable' as line, resource_id, event_id, -recoverable_usd as amount_usd, true as is_in_total
    from {{ ref('recoverable_payments') }}
    union all
    select month, rip, 'sanction' as line, resource_id, kind, -exposure_usd as amount_usd, false as is_in_total
    from {{ ref('sanction_exposure') }}
)

select * from lines
where rip is not null
order by month, rip, line, subject, about
