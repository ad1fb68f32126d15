select
    event_id,
    resource_id,
    hour,
    cbl_kw,
    generator_cbl_kw,
    reduction_kw,
    computed_cbl_kw,
    reported_cbl_kw,
    weather_factor
from {{ ref('energy_reductions') }}
where has_baseline
order by event_id, resource_id, hour
