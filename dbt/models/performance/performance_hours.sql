with measured as (
    select
        calls.event_id,
        calls.resource_id,
        readings.hour,
        calls.kind,
        calls.capability_period,
        calls.period_no,
        calls.rip,
        calls.declared_kw,
        calls.applicable_acl_kw,
        readings.net_kw,
        readings.generator_kw,
        case
            when calls.response_type = 'G' then readings.generator_kw
            when readings.net_kw is not null then calls.applicable_acl_kw - greatest(readings.net_kw, 0)
        end as measured_kw,
        readings.source,
        rules.counted_event_hours
    from {{ ref('calls') }} as calls
    inner join {{ ref('call_readings') }} as readings using (event_id, resource_id)
    inner join {{ ref('event_hours') }} as event_hours using (event_id, hour)
    inner join {{ ref('rules') }} as rules on calls.month = rules.month
    where calls.is_required and event_hours.is_mandatory
),

-- A missing hour performs at zero, and the gate warns of it.
reduced as (
    select
        * exclude (measured_kw),
        measured_kw is null as is_missing,
        greatest(coalesce(measured_kw, 0), 0) as own_reduction_kw,
        max(own_reduction_kw) filter (where kind = 'event') over (partition by period_no, resource_id)
            as best_event_reduction_kw
    from measured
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
