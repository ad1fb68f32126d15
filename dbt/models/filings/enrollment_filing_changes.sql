with months as (
    select
        changes.month,
        changes.rip,
        auction_months.period_no,
        bool_and(changes.is_sent_by_input) or count(outcomes.outcome) > 0
        or not {{ is_duty('auction_months.enrollment_closes_at') }} as is_settled
    from {{ ref('enrollment_changes') }} as changes
    inner join {{ ref('auction_months') }} as auction_months on changes.month = auction_months.month
    left join {{ ref('duty_outcomes') }} as outcomes
        on outcomes.kind = 'enrollment' and changes.month = outcomes.subject and changes.rip = outcomes.rip
    group by changes.month, changes.rip, auction_months.period_no, auction_months.enrollment_closes_at
),

-- A filing has its own month's changes, and those of the months before it that have not been sent.
covered as (
    select
        filings.month as subject,
        months.month,
        months.rip
    from {{ ref('auction_months') }} as filings
    inner join months on filings.period_no = months.period_no and filings.month >= months.month
    qualify months.month > coalesce(
            max(if(months.is_settled and months.month < filings.month, months.month, null))
                over (partition by filings.month, months.rip),
            ''
        )
)

select
    covered.subject,
    rip,
    changes.resource_id,
    case changes.change when 'new' then 'New' when 'changed' then 'Changed' else 'Separate' end as outcome,
    case changes.change
        when 'new' then concat('in ', changes.program, ' from ', month)
        when 'changed' then concat('in ', month, ', ', changes.detail)
        else concat('it leaves ', changes.program, ' from ', month, ', and stays in DRIS until you separate it there')
    end as reason
from covered
inner join {{ ref('enrollment_changes') }} as changes using (month, rip)
