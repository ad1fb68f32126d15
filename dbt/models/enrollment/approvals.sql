with by_reason as (
    select
        *,
        unnest(string_split(seen, '; ')) as pending_reason
    from {{ source('store', 'decisions') }}
    where action in ('approve', 'deny')
),

standing as (
    select
        months.month,
        decisions.subject as resource_id,
        decisions.pending_reason,
        decisions.action,
        concat(decisions.decided_by, ': ', decisions.reason) as decision
    from {{ ref('auction_months') }} as months
    inner join by_reason as decisions
        on months.month >= decisions.month and months.period_no = {{ period_no(first_day('decisions.month')) }}
    where {{ is_visible('decisions', 'months.management_cutoff') }}
    qualify
        row_number() over (
            partition by months.month, decisions.subject, decisions.pending_reason
            order by decisions.month desc, decisions.decision_no desc
        ) = 1
)

select * from standing
order by month, resource_id, pending_reason
