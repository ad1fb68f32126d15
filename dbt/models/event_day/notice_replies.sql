with expected as (
    select
        event_id,
        rip,
        zone,
        sub_load_pocket,
        program,
        count(*) as resources,
        {{ whole_sum('declared_kw') }} as declared_kw,
        {{ whole_sum('expected_kw') }} as expected_kw
    from {{ ref('call_sheet') }}
    group by all
)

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
    if(expected.event_id is null, 0, expected.expected_kw) as expected_kw,
    if(expected.event_id is null, 0, expected.declared_kw) as declared_kw,
    notices.subject
from {{ ref('notices') }} as notices
inner join {{ ref('event_messages') }} as messages using (event_id, notice, sent_at, source)
left join expected
    on
        notices.event_id = expected.event_id
        and list_contains(messages.zones, expected.zone)
        and (messages.kind != 'event' or list_contains(messages.programs, expected.program))
        and list_has_any(messages.sub_load_pockets, ['', expected.sub_load_pocket])
order by all
