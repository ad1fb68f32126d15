with reduced as (
    select
        reductions.* exclude (is_mandatory, is_awaited),
        rules.counted_event_hours,
        {{ whole_max("if(reductions.kind = 'event', reductions.own_reduction_kw, 0)", 'over in_period') }}
            as best_event_reduction_kw
    from {{ ref('capacity_reductions') }} as reductions
    inner join {{ ref('rules') }} as rules on reductions.month = rules.month
    anti join {{ ref('second_test_duties') }} as duties
        on reductions.event_id = duties.replaces_event_id and reductions.resource_id = duties.resource_id
    where reductions.is_mandatory
    window in_period as (partition by reductions.period_no, reductions.resource_id)
),

factored as (
    select
        * exclude (best_event_reduction_kw),
        if(kind = 'test_1', {{ at_least('own_reduction_kw', 'best_event_reduction_kw') }}, own_reduction_kw)
            as reduction_kw,
        reduction_kw / declared_kw as raw_factor,
        {{ at_most('raw_factor', 1) }} as adjusted_factor
    from reduced
),

chosen as (
    {{ with_best_hours('factored', 'event_id, resource_id') }}
)

select * from chosen
order by resource_id, hour, event_id
