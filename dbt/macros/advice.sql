{#- Declared values, judged by RIP and zone. docs/planning.md explains the method, and has its scores.

    `sites` has month, resource_id, rip, zone, aggregation_id, response_type, net_acl_kw, declared_kw and
    generator_nameplate_kw. Its months need have no enrollments. `ceiling_kw` is SQL for any further limit on a value.

    Returns a row for each site: month, resource_id, advised_kw, sustained_kw, past_calls, calls, unknown_calls,
    limit_kw and reason; and its zone's zone_gain_kw, zone_chance_today and zone_chance_advised. The gain is in kW
    before losses and accreditation, which are common to all that is compared. -#}
{% macro advised_values(sites, ceiling_kw='null') -%}
    {%- set least_change_fraction = 0.02 -%}
    {%- set least_kept_fraction = 0.25 -%}
    {%- set calls_to_lower = 3 -%}

    with advice_sites as materialized (
        select
            sites.month,
            sites.resource_id,
            sites.rip,
            sites.zone,
            sites.aggregation_id,
            sites.response_type,
            sites.net_acl_kw,
            sites.declared_kw,
            {{ period_no(first_day('sites.month')) }} as period_no,
            coalesce(months.enrollment_cutoff, as_of()) as known_by,
            if(sites.response_type = 'G', sites.generator_nameplate_kw, null) as nameplate_kw,
            if(sites.net_acl_kw is null, null, greatest(least(sites.net_acl_kw, nameplate_kw, {{ ceiling_kw }}), 0))
                as limit_kw,
            if({{ exact('sites.declared_kw - limit_kw') }} > 0, {{ whole_kw('limit_kw') }}, sites.declared_kw) as start_kw
        from {{ sites }} as sites
        left join {{ ref('auction_months') }} as months on sites.month = months.month
    ),

    advice_hours as materialized ({{ restated_hours('advice_sites') }}),

    advice_records as ({{ site_records('advice_hours') }}),

    -- A site may rise if it usually beats its value, and may fall if it has never reached it.
    advice_members as materialized (
        select
            advice_sites.*,
            advice_records.* exclude (month, resource_id),
            applied.factor,
            if(
                start_kw > 0 and limit_kw is not null and usual_kw > start_kw
                and least(sustained_kw, limit_kw) >= start_kw * (1 + {{ least_change_fraction }}),
                least(sustained_kw, limit_kw) - start_kw,
                0
            ) as room_up_kw,
            if(
                limit_kw is not null and calls >= {{ calls_to_lower }}
                and highest_kw <= start_kw * (1 - {{ least_change_fraction }}),
                start_kw - greatest(highest_kw, start_kw * {{ least_kept_fraction }}),
                0
            ) as room_down_kw
        from advice_sites
        left join advice_records using (month, resource_id)
        left join {{ ref('applied_factors') }} as applied using (month, resource_id)
    ),

    advice_pool_hours as materialized ({{ pooled_hours('advice_members', 'advice_hours') }}),

    advice_pools as materialized ({{ pools_with_room('advice_members', 'advice_pool_hours') }}),

    advice_plans as ({{ best_plans('advice_members', 'advice_pools', 'advice_pool_hours') }}),

    advice_changes as (
        select
            members.*,
            plans.* exclude (month, rip, zone),
            pools.room_up_kw as pool_room_up_kw,
            pools.is_held_by_sales,
            if(members.room_up_kw > 0, plans.raised_share * pools.room_up_kw * members.room_up_kw / pools.members_up_kw, 0)
                as up_kw,
            if(
                members.room_down_kw > 0,
                plans.lowered_share * pools.room_down_kw * members.room_down_kw / pools.members_down_kw,
                0
            ) as down_kw,
            case
                when up_kw >= 1 then {{ whole_kw('members.start_kw + up_kw') }}
                when down_kw >= 1 then ceil({{ exact('members.start_kw - down_kw') }})
                else members.start_kw
            end as advised_kw
        from advice_members as members
        left join advice_pools as pools using (month, rip, zone, aggregation_id)
        left join advice_plans as plans using (month, rip, zone)
    )

    select
        month,
        resource_id,
        advised_kw,
        sustained_kw,
        past_calls,
        coalesce(calls, 0) as calls,
        coalesce(unknown_calls, 0) as unknown_calls,
        limit_kw,
        case
            when declared_kw is null then 'Its declared value is unknown'
            when limit_kw is null then 'Keep: its ACL is unknown'
            when advised_kw > start_kw then 'Raise: it has sustained more, and its aggregation has kW to spare'
            when advised_kw < start_kw then 'Lower: it has never reached its value, and its zone falls short'
            when start_kw < declared_kw then 'Lower: its value is above what it may enroll'
            when coalesce(calls, 0) = 0 then 'Keep: it has no test or event to go by in this season'
            when room_up_kw > 0 and pool_room_up_kw = 0 then 'Keep: its surplus covers other members'
            when room_down_kw > 0 and is_held_by_sales then 'Keep: its aggregation has sold this UCAP'
            when room_up_kw > 0 then 'Keep: a higher value would gain too little for the risk'
            when highest_kw < start_kw * (1 - {{ least_change_fraction }})
                then 'Keep: it delivers less, but the record does not show that a lower value pays'
            else 'Keep: its record supports no change'
        end as reason,
        zone_gain_kw,
        zone_chance_today,
        zone_chance_advised
    from advice_changes
{%- endmacro %}


{#- Down to a whole kW. -#}
{% macro whole_kw(value) -%}
    floor({{ exact(value) }})
{%- endmacro %}
