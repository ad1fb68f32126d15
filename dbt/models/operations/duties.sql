{{ config(materialized='view') }}

with written as (
    select kind, subject, rip, max(written_at) as written_at from {{ source('store', 'written_filings') }}
    group by all
),

judged as (
    select
        owed.*,
        written.written_at,
        outcomes.* exclude (kind, subject, rip, seen),
        (outcomes.outcome = 'sent' and outcomes.seen not in ('', owed.seen)) is true as has_changed,
        case
            when outcomes.outcome = 'missed' then 'missed'
            when owed.is_sent_by_input or (outcomes.outcome = 'sent' and not has_changed) then 'sent'
            when owed.due_at < as_of() then 'overdue'
            when written.written_at > outcomes.recorded_at or (written.written_at is not null and not has_changed)
                then 'written'
            else 'open'
        end as state
    from {{ ref('owed_duties') }} as owed
    left join {{ ref('duty_outcomes') }} as outcomes using (kind, subject, rip)
    left join written using (kind, subject, rip)
)

select
    kind,
    subject,
    rip,
    due_at,
    state,
    mw,
    energy_usd,
    capacity_usd,
    concat_ws('. ', if(has_changed and state != 'sent', 'It has changed since it was sent', null), detail) as detail,
    opens_at,
    state = 'overdue' or (state in ('open', 'written') and coalesce(listed_from <= as_of(), true)) as is_on_todo,
    written_at,
    sent_at,
    recorded_by,
    recorded_at,
    receipt,
    reason,
    month,
    seen
from judged
order by due_at, kind, subject, rip
