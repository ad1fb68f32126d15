select
    decision_no,
    arrived_at as recorded_at,
    action,
    subject,
    month,
    decided_by,
    reason,
    seen,
    submitted_at as decided_at,
    duty,
    rip,
    receipt
from {{ source('store', 'decisions') }}
order by decision_no
