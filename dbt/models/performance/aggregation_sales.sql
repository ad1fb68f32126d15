with sold as (
    select
        month,
        aggregation_id,
        sum(mw::decimal(18, 6) * 1000)::double as sales_kw,
        sum(if(auction = 'spot', 0, mw)::decimal(18, 6) * 1000)::double as outside_spot_kw
    from {{ ref('sales') }}
    where not is_simulated
    group by all
),

reported as (
    select
        month,
        aggregation_id,
        sum(kw::decimal(18, 3))::double as reported_kw,
        bool_or(is_above_highest_ucap) as has_member_above_ucap,
        min(file_name) as report_file
    from {{ ref('resource_sales') }}
    where aggregation_id is not null
    group by all
)

select
    month,
    aggregation_id,
    sold.sales_kw,
    sold.outside_spot_kw,
    reported.reported_kw,
    reported.report_file,
    (reported.reported_kw = sold.sales_kw and not reported.has_member_above_ucap) is true as has_partial_sales_report
from sold
full outer join reported using (month, aggregation_id)
order by month, aggregation_id
