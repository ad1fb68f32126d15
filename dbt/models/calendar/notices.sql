with latest_notices as (
    {{ latest_notices() }}
),

identified as (
    {{ with_call_ids('latest_notices') }}
),

{% set same_notice %}
    from identified as typed
    where
        own.is_made_up
        and typed.event_id = own.event_id
        and typed.notice = own.notice
        and coalesce(list_has_any(typed.zones, own.zones), true)
        and (
            abs(epoch(typed.sent_at - own.sent_at)) <= 3600
            or (typed."end" = own."end" and coalesce(typed.start = own.start, true))
        )
{% endset %}

-- An announcement has no reply. That is on the same notice as typed, which has its hours or nearly its time.
-- The two are one duty, which is named for the typed time.
answered as (
    select
        own.* replace (coalesce(own.replied_at, (select min(typed.replied_at) {{ same_notice }})) as replied_at),
        coalesce((
            select arg_min(typed.sent_at, (abs(epoch(typed.sent_at - own.sent_at)), typed.sent_at))
            {{ same_notice }} and not typed.is_made_up
        ), own.sent_at) as typed_at
    from identified as own
)

select
    notices.event_id,
    notices.notice,
    notices.sent_at,
    {{ add_hours('notices.sent_at', 'rules.notice_reply_hours') }} as reply_by,
    if(notices.replied_at <= as_of(), notices.replied_at, null) as replied_at,
    concat_ws(' ', notices.event_id, notices.notice, {{ clock('notices.typed_at') }}) as subject,
    notices.kind,
    notices.programs,
    notices.zones,
    notices.sub_load_pockets,
    notices.start as starts_at,
    if(notices.notice = 'termination', coalesce(notices."end", notices.sent_at), notices."end") as ends_at,
    notices.source
from answered as notices
left join {{ ref('rules') }} as rules on rules.month = {{ month_of('notices.sent_at') }}
order by notices.sent_at, notices.event_id, notices.notice, notices.source
