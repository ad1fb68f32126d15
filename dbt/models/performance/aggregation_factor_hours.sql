with summed as (
    select
        members.month,
        members.aggregation_id,
        hours.event_id,
        hours.hour,
        count(*) as members_required,
        sum(hours.reduction_kw order by hours.resource_id) as reduction_kw,
        sum(hours.declared_kw order by hours.resource_id) as declared_kw
    from {{ ref('accepted_scrs') }} as members
    inner join {{ ref('performance_hours') }} as hours
        on members.resource_id = hours.resource_id and members.period_no - hours.period_no in (2, 3)
    group by all
),

factored as (
    select
        summed.*,
        summed.reduction_kw / summed.declared_kw as raw_factor,
        least(raw_factor, 1) as adjusted_factor,
        rules.counted_event_hours
    from summed
    inner join {{ ref('rules') }} as rules on rules.month = {{ month_of('summed.hour') }}
),

chosen as (
    {{ with_best_hours('factored', 'month, aggregation_id, event_id') }}
)

select * from chosen
order by month, aggregation_id, hour, event_id
