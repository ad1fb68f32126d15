-- An assumption: a month with no spot price yet is priced as the same month of the latest year on record.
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
)

select
    priced_months.month,
    localities.locality,
    coalesce(spot.price_usd_per_kw_month, on_record.latest_price) as usual_usd_per_kw_month,
    coalesce(spot.price_usd_per_kw_month, on_record.lowest_price) as low_usd_per_kw_month,
    coalesce(spot.price_usd_per_kw_month, on_record.highest_price) as high_usd_per_kw_month,
    spot.month is not null as is_actual,
    coalesce(spot.month, on_record.latest_month) as priced_as_month
from priced_months
cross join (select distinct locality from {{ ref('zones') }}) as localities
left join {{ ref('spot_prices') }} as spot on priced_months.month = spot.month and localities.locality = spot.locality
left join on_record
    on right(priced_months.month, 2) = on_record.month_of_year and localities.locality = on_record.locality
order by priced_months.month, localities.locality
