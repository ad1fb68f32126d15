with owed as (
    select * from {{ ref('monthly_duties') }}
    union all by name
    select * from {{ ref('call_duties') }}
    union all by name
    select * from {{ ref('period_duties') }}
    union all by name
    select * from {{ ref('load_change_duties') }}
)

select
    kind,
    subject,
    rip,
    month,
    opens_at,
    due_at,
    listed_from,
    round(mw, 6)::double as mw,
    {{ usd('energy_usd') }} as energy_usd,
    {{ usd('capacity_usd') }} as capacity_usd,
    is_sent_by_input,
    detail,
    -- Which duty it is, and then what it holds: an enrollment or strike price that changes must be sent again.
    concat('duty:', left(md5(to_json([kind, subject, rip])), 12), ':', left(md5(coalesce(contents, '')), 8)) as seen
from owed
where {{ is_duty('due_at') }}
order by due_at, kind, subject, rip
