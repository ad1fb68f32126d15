{#- The evidence for `advised_values`: what sites, and their aggregations, did in past calls. -#}

{#- Each site's mandatory hours in this season: the period so far, and the same one in the last two years.

    `restated_kw` is the reduction on the site's new Net ACL. When an ACL moves, nobody knows whether the load in a call
    moves with it. So a raise rests on the lower of that and the reduction as measured, and a cut on the higher.
    For the factor a missing reading is zero. It says nothing of what the site can do, so here its call is unknown. -#}
{% macro restated_hours(sites) -%}
    with hours as (
        select
            sites.month,
            sites.resource_id,
            reductions.event_id,
            reductions.period_no,
            reductions.hour,
            calls.starts_at,
            rules.counted_event_hours::integer as counted_event_hours,
            {{ capacity_reduction_kw('sites.response_type', 'sites.net_acl_kw', 'reductions') }} as restated_kw,
            least(reductions.own_reduction_kw, restated_kw) as lower_kw,
            greatest(reductions.own_reduction_kw, restated_kw) as higher_kw,
            restated_kw is not null and reductions.own_reduction_kw is not null and not reductions.is_missing
            and readings.is_in_dropout is not true and readings.is_estimated is not true as is_read
        from {{ sites }} as sites
        inner join {{ ref('capacity_reductions') }} as reductions on sites.resource_id = reductions.resource_id
        inner join {{ ref('calls') }} as calls
            on reductions.event_id = calls.event_id and reductions.resource_id = calls.resource_id
        inner join {{ ref('call_readings') }} as readings
            on
                reductions.event_id = readings.event_id
                and reductions.resource_id = readings.resource_id
                and reductions.hour = readings.hour
        inner join {{ ref('rules') }} as rules on reductions.month = rules.month
        where
            reductions.is_mandatory
            and sites.period_no - reductions.period_no in (0, 2, 4)
            and reductions.hour < sites.known_by
            and (calls.response_type = 'G') = (sites.response_type = 'G')
    )

    select
        *,
        bool_and(is_read) over (partition by month, resource_id, event_id) as is_known,
        count(*) over (partition by month, resource_id, event_id) as call_hours
    from hours
{%- endmacro %}


{#- A site has sustained what it held in each of a call's best consecutive hours: four, or all of a shorter call. -#}
{% macro site_records(hours) -%}
    with listed as (
        select
            month,
            resource_id,
            event_id,
            is_known,
            min(starts_at) as starts_at,
            least(count(*), min(counted_event_hours)) as run_hours,
            list(lower_kw order by hour) as lower_kws,
            list(restated_kw order by hour) as restated_kws,
            max(higher_kw) as highest_kw
        from {{ hours }}
        group by month, resource_id, event_id, is_known
    ),

    by_call as (
        select
            *,
            range(1, len(lower_kws) - run_hours + 2) as firsts,
            list_max(list_transform(firsts, lambda i: list_min(lower_kws[i:i + run_hours - 1]))) as held_kw,
            list_max(list_transform(firsts, lambda i: list_avg(restated_kws[i:i + run_hours - 1]))) as mean_kw
        from listed
    )

    select
        month,
        resource_id,
        count(*) filter (where is_known) as calls,
        count(*) filter (where not is_known) as unknown_calls,
        max(held_kw) filter (where is_known) as sustained_kw,
        max(highest_kw) filter (where is_known) as highest_kw,
        list_avg(list_sort(list(mean_kw) filter (where is_known))) as usual_kw,
        string_agg(
            concat(strftime(starts_at::date, '%Y-%m-%d'), ': ', round(mean_kw)::bigint, ' kW'), '; '
            order by starts_at, event_id
        ) filter (where is_known) as past_calls
    from by_call
    group by month, resource_id
{%- endmacro %}


{#- What today's members of each aggregation come to in each hour of their zone's calls.

    A member with no reading counts for its usual call. One with no record at all counts for the share of their values
    that the others deliver, at most 1. A call that reached few of them, such as a second test, is not the zone's. -#}
{% macro pooled_hours(members, hours) -%}
    with coverage as (
        select
            members.month,
            members.rip,
            members.zone,
            hours.event_id,
            hours.period_no,
            hours.hour,
            sum(members.start_kw) as read_kw,
            least(min(hours.counted_event_hours) / max(hours.call_hours), 1) as weight
        from {{ members }} as members
        inner join {{ hours }} as hours using (month, resource_id)
        where hours.is_known and members.start_kw > 0
        group by members.month, members.rip, members.zone, hours.event_id, hours.period_no, hours.hour
    ),

    zone_hours as (
        select * from coverage
        qualify {{ exact('2 * read_kw - max(read_kw) over (partition by month, rip, zone)') }} >= 0
    ),

    expected as (
        select
            *,
            coalesce(usual_kw, start_kw * least(
                sum(usual_kw) over in_zone / sum(start_kw) filter (where usual_kw is not null) over in_zone, 1
            )) as expected_kw
        from {{ members }}
        where start_kw > 0
        window in_zone as (partition by month, rip, zone)
    )

    select
        zone_hours.* exclude (read_kw),
        expected.aggregation_id,
        {{ exact('sum(coalesce(hours.restated_kw, expected.expected_kw))') }} as kw
    from zone_hours
    inner join expected using (month, rip, zone)
    left join (select * from {{ hours }} where is_known) as hours
        on
            expected.month = hours.month
            and expected.resource_id = hours.resource_id
            and zone_hours.event_id = hours.event_id
            and zone_hours.hour = hours.hour
    group by all
{%- endmacro %}


{#- How far each aggregation may move. Only its total matters to its factor, so it moves one way or not at all: up to
    its best hour, or down to the sum of its members' best hours, and never below what it has sold in the period. -#}
{% macro pools_with_room(members, pool_hours) -%}
    with other_season as (
        select
            members.month,
            members.resource_id,
            count(*) / count(distinct hours.period_no) as hours,
            avg(hours.raw_factor) as raw_factor
        from {{ members }} as members
        inner join {{ ref('performance_hours') }} as hours on members.resource_id = hours.resource_id
        where
            hours.is_counted and not hours.is_missing
            and members.period_no - hours.period_no in (1, 3)
            and hours.hour < members.known_by
        group by members.month, members.resource_id
    ),

    summed as (
        select
            month,
            rip,
            zone,
            aggregation_id,
            members.period_no,
            sum(members.start_kw) as start_kw,
            sum(members.room_up_kw) as members_up_kw,
            sum(members.room_down_kw) as members_down_kw,
            sum(members.start_kw - coalesce(members.highest_kw, members.start_kw)) as never_reached_kw,
            weighted_avg(members.factor, members.start_kw) as applied_factor,
            coalesce(max(other_season.hours), 0) as other_hours,
            weighted_avg(other_season.raw_factor, members.start_kw) as other_raw_factor
        from {{ members }} as members
        left join other_season using (month, resource_id)
        where members.start_kw > 0
        group by month, rip, zone, aggregation_id, members.period_no
    ),

    shown as (
        select month, rip, zone, aggregation_id, max(kw) as best_kw, weighted_avg(kw, weight) as usual_kw
        from {{ pool_hours }}
        group by all
    ),

    -- The share of today's value that the month's and later sales need. All of it, if the UCAP is unknown.
    sold as (
        select
            summed.month,
            summed.aggregation_id,
            max(coalesce((ceil(sales.sales_kw / rules.offer_step_kw) * rules.offer_step_kw) / offers.ucap_kw, 1))
                as sold_share
        from summed
        inner join {{ ref('aggregation_sales') }} as sales
            on summed.aggregation_id = sales.aggregation_id and summed.month <= sales.month
        left join {{ ref('aggregation_ucap') }} as offers
            on sales.aggregation_id = offers.aggregation_id and sales.month = offers.month
        left join {{ ref('rules') }} as rules on sales.month = rules.month
        where sales.sales_kw > 0 and {{ period_no(first_day('sales.month')) }} = summed.period_no
        group by summed.month, summed.aggregation_id
    )

    select
        summed.*,
        least(shown.usual_kw / summed.start_kw, 1) as record_factor,
        coalesce(summed.applied_factor, record_factor) as factor,
        least(coalesce(summed.other_raw_factor, record_factor), 1) as other_factor,
        summed.start_kw * (1 - coalesce(sold.sold_share, 0)) as unsold_kw,
        greatest(least(summed.members_up_kw, shown.best_kw - summed.start_kw), 0) as room_up_kw,
        greatest(least(summed.members_down_kw, summed.never_reached_kw, unsold_kw), 0) as room_down_kw,
        unsold_kw <= 0 and summed.never_reached_kw > 0 as is_held_by_sales
    from summed
    inner join shown using (month, rip, zone, aggregation_id)
    left join sold using (month, aggregation_id)
{%- endmacro %}
