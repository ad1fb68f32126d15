select
    resource_id,
    kind,
    starts_on,
    ends_on,
    kw,
    source
from {{ ref('load_change_reports') }}
where is_in_time
