with dated as (
    select as_of()::date as dated_on
    union all
    select {{ first_day('effective_month') }} from {{ ref('stg_enrollments') }}
    union all
    select min(hour)::date from {{ ref('stg_zone_load') }}
    union all
    select min(hour)::date from {{ ref('stg_peak_hours') }}
    union all
    select start::date from {{ ref('stg_events') }}
),

-- Factors look back three periods, and the calendar looks a year ahead.
bounds as (
    select
        min({{ period_no('dated_on') }}) - 3 as first_period_no,
        max({{ period_no('dated_on') }}) + 2 as last_period_no
    from dated
),

numbered as (
    select unnest(range(first_period_no * 6 + 4, last_period_no * 6 + 10)) as month_no from bounds
),

first_days as (
    select make_date(month_no // 12, month_no % 12 + 1, 1) as first_day from numbered
)

select
    {{ month_of('first_day') }} as month,
    first_day,
    last_day(first_day) as last_day,
    {{ period_no('first_day') }} as period_no,
    if(
        period_no % 2 = 0,
        concat('Summer ', period_no // 2),
        concat('Winter ', period_no // 2, '-', period_no // 2 + 1)
    ) as capability_period
from first_days
order by first_day
