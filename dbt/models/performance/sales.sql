with latest_sales as (
    {{ latest(ref('stg_sales'), 'month, aggregation_id, auction, sale_id, is_simulated is true') }}
),

-- A strip runs to the end of its period.
carried as (
    select
        * exclude (month, is_simulated),
        month as sold_from_month,
        is_simulated is true as is_simulated,
        unnest(range(if(auction = 'strip', 6 - (month({{ first_day('month') }}) + 1) % 6, 1))) as months_later
    from latest_sales
)

-- An actual row wins over a simulated one, and a month's own strip rows over those of the months before.
select
    {{ month_of(first_day('sold_from_month') ~ ' + to_months(months_later::integer)') }} as month,
    aggregation_id,
    auction,
    mw,
    price as price_usd_per_kw_month,
    source,
    is_simulated,
    sale_id
from carried
qualify rank() over (partition by month, aggregation_id, auction order by is_simulated asc, sold_from_month desc) = 1
order by month, aggregation_id, auction, sale_id
