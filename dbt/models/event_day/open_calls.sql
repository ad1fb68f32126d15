{{ config(materialized='view') }}

select
    calls.event_id,
    calls.kind,
    calls.state,
    calls.rip,
    calls.program,
    calls.zone,
    calls.sub_load_pocket,
    calls.notice,
    calls.notice_sent_at,
    calls.reply_by,
    coalesce(calls.replied_at, replies.sent_at) as replied_at,
    (replies.outcome = 'missed') is true as is_reply_missed,
    calls.starts_at,
    calls.ends_at,
    min(calls.mandatory_from) as mandatory_from,
    max(calls.mandatory_until) as mandatory_until,
    count(sheet.resource_id) as resources,
    {{ whole_sum("if(calls.state = 'cancelled', 0, sheet.declared_kw)") }} as declared_kw,
    {{ whole_sum("if(calls.state = 'cancelled', 0, sheet.expected_kw)") }} as expected_kw,
    coalesce(sum(sheet.expected_kw), 0) as known_kw
from {{ ref('site_calls') }} as calls
left join {{ ref('call_sheet') }} as sheet using (event_id, resource_id)
left join {{ ref('duty_outcomes') }} as replies
    on replies.kind = 'reply' and calls.reply_subject = replies.subject and calls.rip = replies.rip
where calls.open_until > as_of()
group by all
order by
    calls.starts_at asc, calls.event_id asc, calls.rip asc, calls.program desc, calls.zone asc,
    calls.sub_load_pocket asc
