-- An assumption: a month with no spot price takes the user's price, or else that month's in the latest year on record.
with priced_months as (
    select month from {{ ref('months') }}
    union
    select month from {{ ref('spot_prices') }}
    union
    select {{ month_of("date_trunc('month', as_of()::date) + to_months(ahead::integer)") }}
    from generate_series(0, 24) as steps (ahead)
),

on_record as (
    select
        right(month, 2) as month_of_year,
        locality,
        max(month) as latest_month,
        arg_max(price_usd_per_kw_month, month) as latest_price,
        min(price_usd_per_kw_month) as lowest_price,
        max(price_usd_per_kw_month) as highest_price
    from {{ ref('spot_prices') }}
    group by all
),

given as (
    select
        {% for price_case in ['usual', 'low', 'high'] %}
            max(price_usd_per_kw_month) filter (where price_case = '{{ price_case }}') as {{ price_case }}_price,
        {% endfor %}
        month,
        locality
    from ({{ latest(ref('stg_price_forecasts'), 'month, locality, price_case') }})
    group by all
)

-- A usual price that the user gives may lie outside the record, and then widens the range.
select
    priced_months.month,
    localities.locality,
    coalesce(spot.price_usd_per_kw_month, given.usual_price, on_record.latest_price) as usual_usd_per_kw_month,
    coalesce(spot.price_usd_per_kw_month, given.low_price, least(on_record.lowest_price, given.usual_price))
        as low_usd_per_kw_month,
    coalesce(spot.price_usd_per_kw_month, given.high_price, greatest(on_record.highest_price, given.usual_price))
        as high_usd_per_kw_month,
    spot.month is not null as is_actual,
    coalesce(spot.month, if(given.usual_price is null, on_record.latest_month, null)) as priced_as_month
from priced_months
cross join (select distinct locality from {{ ref('zones') }}) as localities
left join {{ ref('spot_prices') }} as spot on priced_months.month = spot.month and localities.locality = spot.locality
left join given on priced_months.month = given.month and localities.locality = given.locality
left join on_record
    on right(priced_months.month, 2) = on_record.month_of_year and localities.locality = on_record.locality
order by priced_months.month, localities.locality
