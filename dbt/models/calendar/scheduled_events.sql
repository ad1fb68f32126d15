with latest_events as (
    {{ latest(ref('stg_events'), 'event_id') }}
)

select
    event_id,
    kind,
    programs,
    zones,
    sub_load_pockets,
    start as starts_at,
    "end" as ends_at,
    advisory_at,
    activation_at,
    source
from latest_events
