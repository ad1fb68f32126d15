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
        case line when 'capacity' then 'capacity price' when 'guarantee' then 'strike price' else 'spot price' end,
        subject,
        about,
        (amount_usd is null)::integer
    from {{ ref('statement_lines') }}
    where line in ('capacity', 'deficiency', 'sanction')
    union all
    select month, rip, 'strike price', resource_id, event_id, (guarantee_usd is null)::integer
    from {{ ref('energy_payments') }}
    where hours_without_price = 0
    union all
    select month, rip, 'sales', aggregation_id, 'taken as sold in full', is_sale_assumed::integer
    from {{ ref('aggregation_positions') }}
    where is_sale_assumed is not null
    union all
    select month, rip, 'test', concat(rip, ' zone ', zone), 'portfolio performance', (best_hour is null)::integer
    from {{ ref('portfolio_performance') }}
    where is_final
)

select * from needs
