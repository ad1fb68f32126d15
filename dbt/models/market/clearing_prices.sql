{% set auctions = ['strip', 'monthly', 'spot'] %}

with prices as (
    {% for auction in auctions %}
        select month, auction, area, price from {{ awarded(auction, 'price') }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

sold as (
    {% for auction in auctions %}
        select month, auction, area, {{ total('mw') }} as sold_mw from {{ awarded(auction, 'offer') }}
        group by all
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    month,
    auction,
    area,
    {{ usd('prices.price') }}::double as price_usd_per_kw_month,
    prices.price as unrounded_usd_per_kw_month,
    {{ exact('coalesce(sold.sold_mw, 0)') }} as sold_mw
from prices
left join sold using (month, auction, area)
where prices.price is not null
order by month, auction, area
