{#- For each RIP and zone, the shares of its aggregations' room to use, up and down, and what to expect of that.

    A plan is tried in 20 equally likely seasons: ten levels of performance around the record, each with calls like the
    record's and with one test only. Its worth in a season is this period's UCAP, less the deficiency multiplier times
    the portfolio shortfall, plus the same values' UCAP a year later. The best plan on average wins, of those that lose
    little in any season but the most extreme. The numbers here are choices of method, and no rule of NYISO's. -#}
{% macro best_plans(members, pools, pool_hours) -%}
    {#- The middle of each tenth of a bell curve, in standard deviations. -#}
    {%- set levels = [-1.645, -1.036, -0.674, -0.385, -0.126, 0.126, 0.385, 0.674, 1.036, 1.645] -%}
    {%- set guarded_level = 1.1 -%}
    {%- set most_loss_fraction = 0.005 -%}
    {%- set least_gain_fraction = 0.02 -%}
    {#- What is assumed to vary before a record shows it: a zone from call to call, a site likewise, and the years. -#}
    {%- set zone_spread, site_spread, year_spread = 0.08, 0.25, 0.05 -%}

    with zone_hours as (
        select
            month, rip, zone, hours.event_id, hours.period_no, hours.hour, hours.weight,
            hours.period_no = pools.period_no as is_this_period,
            sum(hours.kw * pools.factor) as kw
        from {{ pool_hours }} as hours
        inner join {{ pools }} as pools using (month, rip, zone, aggregation_id)
        group by all
    ),

    zone_calls as (
        select
            month, rip, zone, event_id, period_no, is_this_period,
            avg(kw) as call_kw,
            sum(weight) as counted_hours,
            max(max(kw)) over (partition by month, rip, zone, period_no) as season_best_kw
        from zone_hours
        group by month, rip, zone, event_id, period_no, is_this_period
    ),

    -- 1 for a zone of one site, and 1/n for n sites of one size.
    sizes as (
        select month, rip, zone, sum(start_kw ** 2) / sum(start_kw) ** 2 as concentration from {{ members }}
        where start_kw > 0
        group by all
    ),

    zone_records as (
        select
            month, rip, zone,
            avg(call_kw) as usual_kw,
            avg(season_best_kw) as best_kw,
            coalesce(max(season_best_kw) filter (where is_this_period), 0) as shown_kw,
            sum(counted_hours) / count(distinct period_no) as counted_hours,
            sqrt(
                ({{ zone_spread }} ** 2 + {{ site_spread }} ** 2 * any_value(concentration)) * 2 / count(*)
                + coalesce(var_pop(call_kw) / nullif(avg(call_kw), 0) ** 2, 0)
                + {{ year_spread }} ** 2
            ) as spread
        from zone_calls
        inner join sizes using (month, rip, zone)
        group by month, rip, zone
    ),

    seasons as (
        select
            month, rip, zone, levels.deviations, kinds.is_quiet,
            greatest(1 + levels.deviations * spread, 0) as level,
            greatest(if(kinds.is_quiet, usual_kw, best_kw) * level, shown_kw) as best_hour_kw,
            if(kinds.is_quiet, 1, counted_hours) as counted_hours
        from zone_records
        cross join unnest({{ levels }}::double[]) as levels (deviations)
        cross join (values (false), (true)) as kinds (is_quiet)
    ),

    planned as (
        select
            pools.*,
            ups.step / 10 as raised_share,
            downs.step / 4 as lowered_share,
            pools.start_kw + raised_share * pools.room_up_kw - lowered_share * pools.room_down_kw as planned_kw
        from {{ pools }} as pools
        cross join generate_series(0, 10) as ups (step)
        cross join generate_series(0, 4) as downs (step)
    ),

    -- An aggregation's value times its factor is what it delivers, capped at that value hour by hour.
    delivered as (
        select
            month, rip, zone, aggregation_id, totals.planned_kw, levels.level,
            weighted_avg(least(hours.kw * levels.level, totals.planned_kw), hours.weight) as delivered_kw
        from (select distinct month, rip, zone, aggregation_id, planned_kw from planned) as totals
        inner join (select distinct month, rip, zone, level from seasons) as levels using (month, rip, zone)
        inner join {{ pool_hours }} as hours using (month, rip, zone, aggregation_id)
        group by all
    ),

    -- Next year's factor also counts the other season's hours, which no value of this season changes.
    outcomes as (
        select
            month, rip, zone, raised_share, lowered_share, deviations, is_quiet, best_hour_kw,
            sum(planned_kw * factor) as ucap_kw,
            sum((counted_hours * delivered_kw + other_hours * other_factor * planned_kw) / (counted_hours + other_hours))
                as next_ucap_kw
        from planned
        inner join seasons using (month, rip, zone)
        inner join delivered using (month, rip, zone, aggregation_id, planned_kw, level)
        group by all
    ),

    compared as (
        select
            outcomes.*,
            greatest({{ exact('ucap_kw - best_hour_kw') }}, 0) as short_kw,
            ucap_kw - rules.deficiency_multiplier * short_kw + next_ucap_kw as worth_kw,
            raised_share + lowered_share = 0 as is_today,
            max(worth_kw) filter (where is_today) over (partition by month, rip, zone, deviations, is_quiet) as today_kw
        from outcomes
        left join {{ ref('rules') }} as rules using (month)
    ),

    judged as (
        select
            month, rip, zone, raised_share, lowered_share, is_today,
            round(avg(worth_kw - today_kw), 3) as zone_gain_kw,
            avg((short_kw > 0)::integer) as zone_chance_advised,
            zone_gain_kw > {{ least_gain_fraction }} * abs(avg(today_kw))
            and max(today_kw - worth_kw) filter (where abs(deviations) < {{ guarded_level }})
            <= {{ most_loss_fraction }} * abs(avg(today_kw)) as is_supported
        from compared
        group by month, rip, zone, raised_share, lowered_share, is_today
    )

    select
        * exclude (is_today, is_supported),
        max(zone_chance_advised) filter (where is_today) over (partition by month, rip, zone) as zone_chance_today
    from judged
    where is_today or is_supported
    qualify row_number() over (partition by month, rip, zone order by zone_gain_kw desc, lowered_share, raised_share) = 1
{%- endmacro %}
