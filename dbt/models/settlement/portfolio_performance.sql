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

-- Resources that are charged by themselves, or that went to another RIP and show no performance with this one.
left_out as (
    select
        positions.month,
        positions.aggregation_id,
        sum(positions.ucap_kw * positions.sold_fraction order by positions.resource_id) as left_out_kw
    from {{ ref('resource_positions') }} as positions
    where
        exists (
            select 1 from {{ ref('resource_shortfalls') }} as short
            where short.month = positions.month and short.resource_id = positions.resource_id and short.is_greatest
        )
        or (
            exists (
                select 1 from {{ ref('resource_positions') }} as later
                where
                    later.resource_id = positions.resource_id
                    and later.period_no = positions.period_no
                    and later.month > positions.month
                    and later.rip != positions.rip
            )
            and not exists (
                select 1 from {{ ref('portfolio_hours') }} as hours
                where
                    hours.month = positions.month
                    and hours.resource_id = positions.resource_id
                    and hours.rip = positions.rip
            )
        )
    group by all
),

-- An aggregation cannot leave out more than it sold.
by_aggregation as (
    select
        positions.*,
        positions.oversold_kw + positions.spot_only_sold_kw + positions.invalid_kw as charged_kw,
        least(charged_kw + coalesce(left_out.left_out_kw, 0), coalesce(positions.sold_kw, 0)) as excluded_kw
    from {{ ref('aggregation_positions') }} as positions
    left join left_out using (month, aggregation_id)
),

sold as (
    select
        month,
        rip,
        zone,
        period_no,
        sum(sold_kw order by aggregation_id) as sold_kw,
        sum(excluded_kw order by aggregation_id) as excluded_kw
    from by_aggregation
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
    sold.excluded_kw,
    shown.best_hour,
    shown.best_hour_kw,
    shown.second_test_kw,
    if(
        shown.best_hour is null,
        null,
        greatest({{ exact('sold.sold_kw - sold.excluded_kw - shown.best_hour_kw - shown.second_test_kw') }}, 0)
    ) as shortfall_kw,
    periods.is_final
from sold
left join shown using (month, rip, zone)
inner join periods using (period_no)
where sold.sold_kw > 0
order by month, rip, zone
