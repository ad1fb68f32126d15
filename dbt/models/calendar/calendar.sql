select
    milestone,
    subject,
    opens_at,
    closes_at,
    basis,
    is_estimate
from {{ ref('milestones') }}
order by closes_at, milestone, subject
