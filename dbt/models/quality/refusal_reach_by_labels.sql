with standing as (
    select * from {{ ref('refusal_months') }}
),

members as (
    select * from {{ ref('refusal_members') }}
),

-- Where a resource stands in the month, or else where it stood or will stand nearest to it.
nearest as (
    select
        standing.refusal_no,
        standing.month,
        members.resource_id,
        members.aggregation_id,
        members.rip,
        members.zone
    from standing
    inner join members on standing.resource_id = members.resource_id
    where standing.kind in ('enrollments', 'aggregation_moves', 'resource_sales') and members.program = 'SCR'
    qualify
        row_number() over (
            partition by standing.refusal_no, standing.month, members.resource_id
            order by
                members.month > standing.month asc,
                abs(date_diff('month', {{ first_day('members.month') }}, standing.month_begins_on)) asc
        ) = 1
),

-- The members that a row's labels fit. A resource is label enough, and so is an aggregation.
fitted as (
    select standing.refusal_no, standing.span, members.month, members.resource_id
    from standing
    inner join members using (month, resource_id)
    union
    select standing.refusal_no, standing.span, members.month, members.resource_id
    from standing
    inner join members using (month, aggregation_id)
    where standing.resource_id is null
    union
    select standing.refusal_no, standing.span, members.month, members.resource_id
    from (select * from standing where resource_id is null and aggregation_id is null) as standing
    inner join members on standing.month = members.month
    where
        coalesce(list_contains(standing.zones, members.zone), true)
        {% for label in ['rip', 'transmission_owner', 'voltage_level'] %}
            and coalesce(standing.{{ label }} = members.{{ label }}, true)
        {% endfor %}
    union
    -- One resource's partial sale decides whether the others of its aggregation count as sold.
    select standing.refusal_no, standing.span, members.month, members.resource_id
    from standing
    inner join nearest using (refusal_no, month)
    inner join members on standing.month = members.month and nearest.aggregation_id = members.aggregation_id
    where standing.whom = 'its aggregation'
),

by_labels as (
    select
        standing.refusal_no,
        standing.kind,
        members.month,
        members.resource_id,
        members.aggregation_id,
        members.rip,
        standing.is_offer,
        members.program = 'SCR' and case standing.performs_if
            when 'called in period' then members.is_called_in_period
            when 'called in month' then members.is_called_in_month
            else standing.performs_if = 'always'
        end as is_performance
    from fitted
    inner join standing using (refusal_no, span, month)
    inner join members on fitted.month = members.month and fitted.resource_id = members.resource_id
    where
        case standing.whom
            when 'computed ACL' then members.acl_basis = 'computed'
            when 'computed peak hours' then members.acl_basis = 'computed' and members.has_posted_hours is not true
            when 'verified ACL' then members.acl_basis = 'provisional' or members.incremental_kw > 0
            when 'called' then members.is_called_in_month
            when 'measured' then members.is_measured_in_month
            else true
        end
),

-- An enrollment or a move also bears on the aggregations that its resource could have joined: the one that it names,
-- those to which it was moved, the one that it is known in, or else any of its RIP's in its zone.
joining as (
    select
        standing.*,
        nearest.aggregation_id as known_in,
        coalesce(standing.rip, nearest.rip) as own_rip,
        coalesce(standing.zones, if(nearest.zone is null, null, [nearest.zone])) as own_zones,
        coalesce(standing.program != 'EDRP', true) as may_be_scr
    from standing
    left join nearest using (refusal_no, month, resource_id)
    where standing.kind in ('enrollments', 'aggregation_moves')
),

destinations as (
    select
        *,
        if(may_be_scr, coalesce(aggregation_id, known_in), null) as destination
    from joining
    union all
    select joining.*, moved.aggregation_id
    from joining
    inner join {{ ref('stg_aggregation_moves') }} as moved on joining.resource_id = moved.resource_id
    inner join {{ ref('auction_months') }} as months on joining.month = months.month
    where
        joining.kind = 'enrollments'
        and joining.may_be_scr
        and moved.month between coalesce({{ month_of('joining.first_day') }}, '') and joining.month
        and {{ is_visible('moved', 'months.management_cutoff') }}
    union all
    select joining.*, others.aggregation_id
    from joining
    inner join {{ ref('aggregations') }} as others on joining.month = others.month
    where
        joining.aggregation_id is null
        and joining.may_be_scr
        and (joining.kind = 'enrollments') = (joining.known_in is null)
        and coalesce(joining.own_rip = others.rip, true)
        and coalesce(list_contains(joining.own_zones, others.zone), true)
)

select * from by_labels
union
select
    refusal_no,
    kind,
    month,
    resource_id,
    destination as aggregation_id,
    own_rip as rip,
    true as is_offer,
    kind = 'enrollments' and may_be_scr as is_performance
from destinations
