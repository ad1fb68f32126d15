with latest_notices as (
    {{ latest(ref('stg_notices'), 'event_id, notice, sent_at, programs, zones, sub_load_pockets') }}
)

select
    notices.event_id,
    notices.notice,
    notices.sent_at,
    {{ add_hours('notices.sent_at', 'rules.notice_reply_hours') }} as reply_by,
    if(notices.replied_at <= as_of(), notices.replied_at, null) as replied_at,
    concat_ws(' ', notices.event_id, notices.notice, {{ clock('notices.sent_at') }}) as subject,
    notices.kind,
    notices.programs,
    notices.zones,
    notices.sub_load_pockets,
    notices.start as starts_at,
    if(notices.notice = 'termination', coalesce(notices."end", notices.sent_at), notices."end") as ends_at,
    notices.source
from latest_notices as notices
left join {{ ref('rules') }} as rules on rules.month = {{ month_of('notices.sent_at') }}
where notices.sent_at <= as_of()
order by notices.sent_at, notices.event_id, notices.notice, notices.source
