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
        month, rip, 'capacity price', aggregation_id, concat_ws(' ', auction, sale_id), (capacity_usd is null)::integer
    from {{ ref('capacity_payments') }}
    where rip is not null
    union all
    select
        month, rip, 'spot price', subject, kind,
        (spot_usd_per_kw_month is null or (charge_usd is null and shortfall_kw is not null))::integer
    from {{ ref('shortfalls') }}
    union all
    select month, rip, 'spot price', resource_id, kind, (spot_usd_per_kw_month is null)::integer
    from {{ ref('sanction_exposure') }}
    union all
    select month, rip, 'shortfall', subject, concat(kind, ': ', working), (shortfall_kw is null)::integer
    from {{ ref('shortfalls') }}
    union all
    select month, positions.rip, 'shortfall', resource_id, concat_ws(': ', exposed.kind, positions.first_cause), 1
    from {{ ref('sanction_exposure') }} as exposed
    inner join {{ ref('resource_positions') }} as positions using (month, resource_id)
    where exposed.basis_kw is null
    union all
    select month, recoverable.rip, 'shortfall', resource_id, 'recoverable payments: ' || verified.unknown_because, 1
    from {{ ref('recoverable_payments') }} as recoverable
    inner join {{ ref('auction_months') }} using (month)
    inner join {{ ref('verified_acl') }} as verified using (capability_period, resource_id)
    where verified.unknown_because is not null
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
        lacks_test::integer as missing
    from {{ ref('portfolio_performance') }}
    where is_final
)

select * from needs
