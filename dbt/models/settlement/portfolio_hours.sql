with credits as (
    select * from {{ ref('portfolio_credits') }}
),

-- Sales of a resource that was later called under another RIP, less what it is charged by itself. For one that only
-- changed zone, no more than it showed there.
departed as (
    select
        positions.month,
        positions.rip,
        positions.zone,
        positions.aggregation_id,
        positions.resource_id,
        least(
            positions.sold_kw - coalesce(any_value(short.shortfall_kw), 0),
            if(bool_or(later.rip != positions.rip), 'infinity', coalesce(max(elsewhere.ucap_kw), 0))
        ) as sold_kw
    from {{ ref('resource_positions') }} as positions
    left join {{ ref('resource_shortfalls') }} as short
        on positions.month = short.month and positions.resource_id = short.resource_id and short.is_greatest
    inner join {{ ref('calls') }} as later
        on positions.resource_id = later.resource_id and positions.period_no = later.period_no
    left join credits as elsewhere
        on
            positions.month = elsewhere.month
            and positions.resource_id = elsewhere.resource_id
            and positions.zone != elsewhere.zone
    where
        later.enrollment_month > positions.month
        and (later.rip != positions.rip or later.zone != positions.zone)
        and positions.ucap_kw is not null
    group by
        positions.month, positions.rip, positions.zone, positions.aggregation_id, positions.resource_id,
        positions.sold_kw
),

-- What a resource brings in place of its part in an hour. An aggregation cannot leave out more than it has left.
offered as (
    select month, rip, zone, resource_id, hour, ucap_kw, 'second test' as basis from credits
    where is_second_test
    union all
    select
        month,
        departed.rip,
        departed.zone,
        departed.resource_id,
        null as hour,
        departed.sold_kw * least(
            greatest(sold.sold_kw - sold.known_charged_kw, 0)
            / nullif(sum(departed.sold_kw) over (partition by month, aggregation_id), 0),
            1
        ) as ucap_kw,
        'left out' as basis
    from departed
    inner join {{ ref('aggregation_positions') }} as sold using (month, aggregation_id)
),

additions as (
    select * from offered
    qualify
        row_number() over (partition by month, rip, zone, resource_id order by ucap_kw desc nulls last, basis asc) = 1
),

-- A resource counts for the greater of its hour and its addition.
hours as (
    select
        credits.*,
        coalesce(credits.ucap_kw, 0) - coalesce(additions.ucap_kw, 0) as gain_kw,
        gain_kw < 0 as is_replaced
    from credits
    left join additions using (month, rip, zone, resource_id)
),

-- Hours are compared with their additions, so that performing worse in one can never raise the credit.
best as (
    select
        month,
        rip,
        zone,
        hour as best_hour
    from hours
    group by month, rip, zone, hour
    qualify
        row_number() over (
            partition by month, rip, zone
            order by {{ exact('sum(if(is_replaced, 0, gain_kw))') }} desc, bool_and(is_second_test) asc, hour asc
        ) = 1
),

in_best_hour as (
    select month, rip, zone, hours.resource_id, best.best_hour, hours.hour, hours.ucap_kw, 'best hour' as basis
    from hours
    inner join best using (month, rip, zone)
    where hours.hour = best.best_hour and not hours.is_replaced
)

select * from in_best_hour
union all by name
select additions.*, best.best_hour from additions
left join best using (month, rip, zone)
anti join in_best_hour using (month, rip, zone, resource_id)
