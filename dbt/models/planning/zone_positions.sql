with offered as (
    select
        month,
        rip,
        zone,
        {{ exact(whole_sum('offer_mw')) }} as offer_mw,
        {{ exact(whole_sum('sold_mw')) }} as sold_mw
    from {{ ref('positions') }}
    group by all
),

-- As for the portfolio shortfall.
this_period as (
    select month, rip, zone, resource_id, best_hour, ucap_kw from {{ ref('portfolio_hours') }}
    where basis != 'left out'
),

called as (
    select month, rip, zone, bool_and(ucap_kw is not null) as is_known from {{ ref('portfolio_credits') }}
    group by all
),

-- Before the zone's first call: the prior like period's hours, for today's members on today's ACLs.
restated as (
    select
        month,
        rip,
        zone,
        members.resource_id,
        reductions.hour,
        {{ whole_max(
            capacity_reduction_kw('members.response_type', 'members.applicable_acl_kw', 'reductions')
            ~ ' * members.ucap_per_kw'
        ) }} as ucap_kw
    from {{ ref('resource_positions') }} as members
    anti join called using (month, rip, zone)
    inner join (select * exclude (month, rip) from {{ ref('capacity_reductions') }}) as reductions
        on members.resource_id = reductions.resource_id and members.period_no - 2 = reductions.period_no
    group by month, rip, zone, members.resource_id, reductions.hour
),

best_like_hours as (
    select
        month,
        rip,
        zone,
        hour,
        bool_and(count(ucap_kw) = count(*)) over (partition by month, rip, zone) as is_known
    from restated
    group by month, rip, zone, hour
    qualify
        row_number() over (partition by month, rip, zone order by {{ exact('sum(ucap_kw)') }} desc nulls last, hour asc)
        = 1
),

parts as (
    select this_period.*, called.is_known, 'this period' as shown_in from this_period
    inner join called using (month, rip, zone)
    union all
    select month, rip, zone, restated.resource_id, hour, restated.ucap_kw, best.is_known, 'prior like period'
    from restated
    inner join best_like_hours as best using (month, rip, zone, hour)
),

shown as (
    select
        month,
        rip,
        zone,
        shown_in,
        is_known,
        max(best_hour) as best_hour,
        {{ exact('coalesce(sum(ucap_kw order by resource_id), 0) / 1000') }} as at_least_mw,
        first(resource_id order by ucap_kw desc nulls last, resource_id asc) as largest_resource_id,
        max(ucap_kw) / 1000 as largest_mw
    from parts
    group by all
)

select
    month,
    rip,
    zone,
    offered.offer_mw,
    offered.sold_mw,
    if(shown.is_known, shown.at_least_mw, null) as shown_mw,
    {{ at_least(exact('offered.sold_mw - shown_mw'), 0) }} as sold_above_shown_mw,
    {{ exact('shown_mw - shown.largest_mw') }} as shown_without_largest_mw,
    if(shown.is_known, shown.largest_resource_id, null) as largest_resource_id,
    shown.at_least_mw as shown_at_least_mw,
    shown.shown_in,
    shown.best_hour
from offered
left join shown using (month, rip, zone)
order by month, rip, zone
