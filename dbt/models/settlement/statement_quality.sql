-- One row for each thing that a statement needs. `missing` counts what is not there.
with needs as (
    {% for need in ['baseline', 'reading', 'price'] %}
        select
            month,
            rip,
            '{{ 'lbmp' if need == 'price' else need }}' as need,
            resource_id as subject,
            event_id as about,
            coalesce(hours_without_{{ need }}, 1) as missing
        from {{ ref('energy_payments') }}
        union all
    {% endfor %}
    select
        month,
        rip,
        if(line = 'capacity', 'capacity price', 'spot price') as need,
        subject,
        about,
        (amount_usd is null)::integer as missing
    from {{ ref('statement_lines') }}
    where line in ('capacity', 'deficiency', 'sanction')
    union all
    select month, rip, 'actual auction result' as need, aggregation_id, auction, is_simulated::integer as missing
    from {{ ref('capacity_payments') }}
    where rip is not null
    union all
    select month, rip, 'strike price' as need, resource_id, event_id, (guarantee_usd is null)::integer as missing
    from {{ ref('energy_payments') }}
    where hours_without_price = 0
    union all
    select month, rip, 'sales' as need, aggregation_id, 'taken as sold in full' as about, is_sale_assumed::integer
    from {{ ref('aggregation_positions') }}
    where is_sale_assumed is not null
    union all
    select
        month,
        rip,
        'test' as need,
        concat(rip, ' zone ', zone) as subject,
        'portfolio performance' as about,
        (best_hour is null)::integer as missing
    from {{ ref('portfolio_performance') }}
    where is_final
)

select * from needs
