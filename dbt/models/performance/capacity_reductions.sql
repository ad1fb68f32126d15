-- NYISO has no readings of a response that was missed, whatever we have.
with readings as (
    select * replace (if(is_missed, null, net_kw) as net_kw, if(is_missed, null, generator_kw) as generator_kw)
    from {{ ref('call_readings') }}
),

hours as (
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
        event_hours.is_mandatory,
        readings.source,
        if(calls.response_type = 'G', readings.generator_kw, readings.net_kw) is null as is_missing,
        is_missing and readings.can_still_arrive as is_awaited,
        calls.response_type
    from {{ ref('calls') }} as calls
    inner join readings using (event_id, resource_id)
    inner join {{ ref('event_hours') }} as event_hours using (event_id, schedule_no, hour)
    where calls.is_required
)

select
    * exclude (response_type),  -- noqa: RF03
    {{ capacity_reduction_kw('hours.response_type', 'hours.applicable_acl_kw', 'hours') }} as own_reduction_kw
from hours
