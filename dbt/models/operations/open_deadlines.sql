-- Of a milestone that comes every month, only the next. Its troubles would only repeat in the later ones.
select
    milestone,
    subject,
    closes_at
from {{ ref('calendar') }}
where closes_at >= as_of()
qualify
    milestone in ('response_deadline', 'verification')
    or row_number() over (partition by milestone order by closes_at) = 1
