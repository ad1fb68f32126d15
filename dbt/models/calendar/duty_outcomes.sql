{{ config(materialized='view') }}

-- A record made after this build began is news to it, whatever its as-of time. While dbt runs there is none.
with recorded as (
    select decisions.* from {{ source('store', 'decisions') }} as decisions
    where decisions.action in ('sent', 'missed') and {{ is_visible('decisions') }}
    union all by name
    select * from {{ source('store', 'later_decisions') }}
)

select
    duty as kind,
    subject,
    rip,
    action as outcome,
    decided_by as recorded_by,
    arrived_at as recorded_at,
    if(action = 'sent', coalesce(submitted_at, arrived_at), null) as sent_at,
    receipt,
    nullif(reason, '') as reason,
    seen
from recorded
qualify decision_no = max(decision_no) over (partition by duty, subject, rip)
