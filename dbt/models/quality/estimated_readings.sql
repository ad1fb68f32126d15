with used as (
    select readings.resource_id, enrolled.capability_period, readings.hour, 'peak' as used_as, readings.meter_source
    from {{ ref('peak_hour_readings') }} as readings
    inner join {{ ref('enrollment_rows') }} as enrolled using (month, resource_id)
    where readings.is_estimated and enrolled.acl_basis = 'computed'
    union
    select resource_id, capability_period, hour, 'verification', meter_source
    from {{ ref('verification_hours') }}
    where is_estimated
    union
    select readings.resource_id, events.capability_period, readings.hour, 'event', readings.source
    from {{ ref('call_readings') }} as readings
    inner join {{ ref('events') }} as events on readings.event_id = events.event_id
    where readings.is_estimated
)

select
    resource_id,
    capability_period,
    used_as,
    count(distinct hour) as estimated_hours,
    concat(
        'The first such ', used_as, ' hour is ', {{ clock('min(hour)') }}, ', in ',
        arg_min(meter_source, (hour, meter_source))
    ) as detail
from used
group by resource_id, capability_period, used_as
