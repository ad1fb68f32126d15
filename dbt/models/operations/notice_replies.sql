select
    notices.event_id,
    notices.notice,
    notices.sent_at,
    notices.reply_by,
    notices.replied_at,
    expected.rip,
    expected.zone,
    expected.sub_load_pocket,
    expected.program,
    coalesce(expected.resources, 0) as resources,
    coalesce(expected.expected_kw, 0) as expected_kw
from {{ ref('notices') }} as notices
left join {{ ref('expected_response') }} as expected on notices.event_id = expected.event_id
order by all
