select milestone, subject, opens_at, closes_at, basis, is_estimate from {{ ref('milestones') }}
union all
select distinct
    'notice_reply' as milestone,
    subject,
    min(sent_at) over (partition by subject) as opens_at,
    min(reply_by) over (partition by subject) as closes_at,
    'ICAP Manual 4.12.5' as basis,
    false as is_estimate
from {{ ref('notices') }}
where reply_by is not null
order by closes_at, milestone, subject
