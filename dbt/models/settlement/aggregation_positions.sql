with sold as (
    select
        month,
        aggregation_id,
        sum(mw::decimal(18, 6))::double * 1000 as sales_kw,
        sum(if(auction = 'spot', 0, mw)::decimal(18, 6))::double * 1000 as outside_spot_kw
    from {{ ref('sales') }}
    where not is_simulated
    group by all
),

members as (
    select
        month,
        aggregation_id,
        bool_or(sold_fraction > 0) as is_any_sold
    from {{ ref('resource_positions') }}
    group by all
),

invalid as (
    select
        month,
        aggregation_id,
        sum(shortfall_kw order by resource_id) as invalid_kw
    from {{ ref('resource_shortfalls') }}
    where kind = 'invalid_enrollment'
    group by all
),

joined as (
    select
        month,
        aggregation_id,
        sold.sales_kw,
        coalesce(sold.outside_spot_kw, 0) as outside_spot_kw,
        coalesce(invalid.invalid_kw, 0) as invalid_kw,
        if(offers.month is null, 0, {{ exact('offers.offer_mw * 1000') }}) as offer_kw,
        coalesce(offers.spot_only_ucap_kw, 0) as spot_only_kw,
        offers.ucap_kw,
        sold.sales_kw is null and members.is_any_sold as is_sale_assumed
    from {{ ref('aggregation_ucap') }} as offers
    full outer join sold using (month, aggregation_id)
    left join members using (month, aggregation_id)
    left join invalid using (month, aggregation_id)
)

-- What was sold on an invalid enrollment is charged there, and what is above the offer is charged only once.
select
    joined.*,
    aggregations.rip,
    aggregations.zone,
    aggregations.period_no,
    if(joined.is_sale_assumed, joined.offer_kw, coalesce(joined.sales_kw, 0)) as sold_kw,
    greatest({{ exact('sold_kw - joined.invalid_kw - joined.offer_kw') }}, 0) as oversold_kw,
    least(
        greatest(
            {{ exact('least(joined.outside_spot_kw, joined.offer_kw) - (joined.ucap_kw - joined.spot_only_kw)') }}, 0
        ),
        joined.spot_only_kw
    ) as spot_only_sold_kw
from joined
inner join {{ ref('aggregations') }} as aggregations
    on joined.aggregation_id = aggregations.aggregation_id
        and aggregations.period_no = {{ period_no(first_day('joined.month')) }}
