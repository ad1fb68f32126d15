select
    months.month,
    decisions.subject as resource_id,
    decisions.seen as pending_reasons,
    decisions.action,
    concat(decisions.decided_by, ': ', decisions.reason) as decision
from {{ ref('auction_months') }} as months
inner join {{ source('store', 'decisions') }} as decisions
    on months.month >= decisions.month and months.period_no = {{ period_no(first_day('decisions.month')) }}
where decisions.action in ('approve', 'deny') and {{ counts('decisions', 'months.management_cutoff') }}
qualify
    row_number() over (
        partition by months.month, decisions.subject, decisions.seen
        order by decisions.month desc, decisions.decision_no desc
    ) = 1
