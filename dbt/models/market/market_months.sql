with periods as (
    select
        capability_period,
        make_date(split_part(capability_period, ' ', 2)[:4]::integer, if(capability_period like 'S%', 5, 11), 1)
            as starts_on
    from {{ given('localities', 'capability_period, locality') }}
    where locality = 'NYCA'
),

first_days as (
    select
        *,
        unnest(range(starts_on, starts_on + interval 6 month, interval 1 month))::date as first_day
    from periods
)

select
    {{ month_of('first_day') }} as month,
    first_day,
    last_day(first_day) as last_day,
    capability_period,
    {{ period_no('first_day') }} as period_no,
    period_no // 2 as capability_year,
    {{ month_of('starts_on') }} as first_month,
    date_diff('hour', first_day::timestamptz, (last_day + 1)::timestamptz) as hours
from first_days
order by first_day
