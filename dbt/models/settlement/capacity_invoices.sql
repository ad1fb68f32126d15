with periods as (
    select
        months.month,
        min(days.day) as starts_on,
        max(days.day) as ends_on,
        day(months.last_day) as days_in_month
    from {{ ref('months') }} as months
    inner join {{ ref('rules') }} as rules on months.month = rules.month
    inner join {{ ref('days') }} as days on days.day between months.first_day and months.last_day
    group by
        months.month,
        months.last_day,
        days.day + ((rules.invoice_last_weekday::integer - isodow(days.day) + 7) % 7)::integer
)

-- Each part is the difference of two rounded running totals, so that the parts add up to the payment.
select
    payments.month,
    payments.aggregation_id,
    payments.auction,
    periods.starts_on,
    periods.ends_on,
    payments.rip,
    (
        {{ usd('payments.capacity_usd * day(periods.ends_on) / periods.days_in_month') }}
        - {{ usd('payments.capacity_usd * (day(periods.starts_on) - 1) / periods.days_in_month') }}
    )::decimal(18, 2) as capacity_usd,
    payments.sale_id
from {{ ref('capacity_payments') }} as payments
inner join periods on payments.month = periods.month
order by payments.month, payments.aggregation_id, payments.auction, payments.sale_id, periods.starts_on
