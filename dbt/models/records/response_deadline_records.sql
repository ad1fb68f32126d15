select
    event_id as subject,
    resource_id,
    hour,
    program,
    readings.net_kw,
    readings.generator_kw,
    is_reported,
    calls.declared_kw
from {{ ref('call_readings') }} as readings
inner join {{ ref('calls') }} as calls using (event_id, resource_id)
order by resource_id, hour
