with reduced as (
    select
        reductions.* exclude (is_mandatory),
        rules.counted_event_hours,
        max(reductions.own_reduction_kw) filter (where reductions.kind = 'event') over (
            partition by reductions.period_no, reductions.resource_id
        ) as best_event_reduction_kw
    from {{ ref('capacity_reductions') }} as reductions
    inner join {{ ref('rules') }} as rules on reductions.month = rules.month
    where reductions.is_mandatory
),

factored as (
    select
        * exclude (best_event_reduction_kw),
        if(kind = 'test_1', greatest(own_reduction_kw, best_event_reduction_kw), own_reduction_kw) as reduction_kw,
        reduction_kw / declared_kw as raw_factor,
        least(raw_factor, 1) as adjusted_factor
    from reduced
),

chosen as (
    {{ with_best_hours('factored', 'event_id, resource_id') }}
)

select * from chosen
order by resource_id, hour, event_id
