select responses.*
from {{ ref('stg_responses') }} as responses
inner join {{ ref('events') }} as events on responses.event_id = events.event_id
where {{ is_visible('responses', 'events.response_cutoff') }}
qualify {{ is_latest('responses', 'responses.event_id, responses.resource_id, responses.hour') }}
