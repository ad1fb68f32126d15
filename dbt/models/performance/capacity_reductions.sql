with measured as (
    select
        calls.event_id,
        calls.resource_id,
        readings.hour,
        calls.kind,
        calls.month,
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
        event_hours.is_mandatory,
        readings.source
    from {{ ref('calls') }} as calls
    inner join {{ ref('call_readings') }} as readings using (event_id, resource_id)
    inner join {{ ref('event_hours') }} as event_hours using (event_id, hour)
    where calls.is_required
)

-- A missing hour performs at zero, and the gate warns of it.
select
    * exclude (measured_kw),
    measured_kw is null as is_missing,
    greatest(coalesce(measured_kw, 0), 0) as own_reduction_kw
from measured
