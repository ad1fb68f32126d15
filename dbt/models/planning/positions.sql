-- Only actual sales count. An aggregation with a sale and no accepted member offers nothing.
with sold as (
    select
        {% for auction in ['strip', 'monthly', 'spot', 'bilateral'] %}
            sum(if(auction = '{{ auction }}', mw, 0)::decimal(18, 6))::double as {{ auction }}_mw,
        {% endfor %}
        month,
        aggregation_id
    from {{ ref('sales') }}
    where not is_simulated
    group by all
),

joined as (
    select
        month,
        aggregation_id,
        if(offers.month is null, 0, offers.offer_mw) as offer_mw,
        coalesce(totals.sales_kw, 0) / 1000 as sold_mw,
        if(offers.month is null, 0, offers.spot_only_ucap_kw) / 1000 as spot_only_mw,
        sold.* exclude (month, aggregation_id)
    from {{ ref('aggregation_ucap') }} as offers
    full outer join sold using (month, aggregation_id)
    left join {{ ref('aggregation_sales') }} as totals using (month, aggregation_id)
)

select
    month,
    aggregation_id,
    joined.offer_mw,
    joined.sold_mw,
    {{ at_least(exact('joined.offer_mw - joined.sold_mw'), 0) }} as unsold_mw,
    {{ at_least(exact('joined.sold_mw - joined.offer_mw'), 0) }} as oversold_mw,
    {% for auction in ['strip', 'monthly', 'spot', 'bilateral'] %}
        coalesce(joined.{{ auction }}_mw, 0) as {{ auction }}_mw,
    {% endfor %}
    joined.spot_only_mw,
    aggregations.rip,
    aggregations.zone,
    aggregations.locality
from joined
inner join {{ ref('aggregations') }} as aggregations using (month, aggregation_id)
order by month, aggregation_id
