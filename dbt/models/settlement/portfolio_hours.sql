with credits as (
    select * from {{ ref('portfolio_credits') }}
),

-- Sales of a resource that was later called under another RIP, or in another zone, less what it is charged by itself.
departed as (
    select
        positions.month,
        positions.rip,
        positions.zone,
        positions.aggregation_id,
        positions.resource_id,
        positions.ucap_kw * positions.sold_fraction - coalesce(short.shortfall_kw, 0) as sold_kw
    from {{ ref('resource_positions') }} as positions
    left join {{ ref('resource_shortfalls') }} as short
        on positions.month = short.month and positions.resource_id = short.resource_id and short.is_greatest
    where exists (
            select 1 from {{ ref('calls') }} as later
            where
                later.resource_id = positions.resource_id
                and later.period_no = positions.period_no
                and later.enrollment_month > positions.month
                and (later.rip != positions.rip or later.zone != positions.zone)
        )
),

-- What a resource brings to an hour from which it was absent. An aggregation cannot leave out more than it has left.
additions as (
    select * from (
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
    )
    qualify row_number() over (partition by month, rip, zone, resource_id order by ucap_kw desc nulls last, basis asc) = 1
),

-- Hours are compared with their additions, so that performing worse in one can never raise the credit.
best as (
    select
        month,
        rip,
        zone,
        credits.hour as best_hour
    from credits
    left join additions using (month, rip, zone, resource_id)
    group by month, rip, zone, credits.hour
    qualify
        row_number() over (
            partition by month, rip, zone
            order by
                {{ exact('sum(coalesce(credits.ucap_kw, 0) - coalesce(additions.ucap_kw, 0))') }} desc,
                bool_and(credits.is_second_test) asc,
                credits.hour asc
        ) = 1
),

in_best_hour as (
    select month, rip, zone, credits.resource_id, best.best_hour, credits.hour, credits.ucap_kw, 'best hour' as basis
    from credits
    inner join best using (month, rip, zone)
    where credits.hour = best.best_hour
)

select * from in_best_hour
union all by name
select additions.*, best.best_hour from additions
left join best using (month, rip, zone)
anti join in_best_hour using (month, rip, zone, resource_id)
