with shown as (
    select
        month,
        rip,
        zone,
        any_value(best_hour) as best_hour,
        coalesce(sum(ucap_kw order by resource_id) filter (where hour = best_hour), 0) as best_hour_kw,
        coalesce(sum(ucap_kw order by resource_id) filter (where hour != best_hour), 0) as second_test_kw
    from {{ ref('portfolio_hours') }}
    group by all
),

sold as (
    select
        month,
        rip,
        zone,
        period_no,
        sum(sold_kw order by aggregation_id) as sold_kw,
        sum(oversold_kw + spot_only_sold_kw + invalid_kw order by aggregation_id) as charged_kw
    from {{ ref('aggregation_positions') }}
    group by all
),

-- Sales of a resource that is charged by itself, or that was called while another RIP held it and never with this one.
left_out as (
    select
        positions.month,
        positions.rip,
        positions.zone,
        sum(positions.ucap_kw * positions.sold_fraction order by positions.resource_id) as left_out_kw
    from {{ ref('resource_positions') }} as positions
    where
        exists (
            select 1 from {{ ref('resource_shortfalls') }} as short
            where short.month = positions.month and short.resource_id = positions.resource_id and short.is_greatest
        )
        or (
            select not bool_or(hours.rip = positions.rip) from {{ ref('portfolio_hours') }} as hours
            inner join {{ ref('resource_positions') }} as later
                on hours.resource_id = later.resource_id and hours.rip = later.rip
            where
                hours.month = positions.month
                and hours.resource_id = positions.resource_id
                and later.period_no = positions.period_no
                and later.month >= positions.month
        )
    group by all
),

periods as (
    select
        months.period_no,
        max(months.last_day) < as_of()::date and coalesce(max(events.response_closes_at) < as_of(), true) as is_final
    from {{ ref('auction_months') }} as months
    left join {{ ref('events') }} as events on months.month = events.month
    group by months.period_no
)

select
    month,
    rip,
    zone,
    sold.sold_kw,
    least(sold.charged_kw + coalesce(left_out.left_out_kw, 0), sold.sold_kw) as excluded_kw,
    shown.best_hour,
    shown.best_hour_kw,
    shown.second_test_kw,
    if(
        shown.best_hour is null,
        null,
        greatest({{ exact('sold.sold_kw - excluded_kw - shown.best_hour_kw - shown.second_test_kw') }}, 0)
    ) as shortfall_kw,
    periods.is_final
from sold
left join shown using (month, rip, zone)
left join left_out using (month, rip, zone)
inner join periods using (period_no)
where sold.sold_kw > 0
order by month, rip, zone
