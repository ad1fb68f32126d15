select
    decision_no,
    arrived_at as recorded_at,
    action,
    subject,
    month,
    decided_by,
    reason,
    seen
from {{ source('store', 'decisions') }}
order by decision_no
