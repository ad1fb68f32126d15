with recorded as (
    select distinct
        resource_id,
        period_no + unnest([2, 3]) as period_no
    from {{ ref('accepted_scrs') }}
),

periods_on_record as (
    select distinct period_no + unnest([2, 3]) as period_no from {{ ref('enrollment_rows') }}
),

accepted as (
    select
        accepted.* rename (has_history as is_said_to_have_history),
        recorded.resource_id is not null as is_on_record,
        periods_on_record.period_no is null
        and {{ posted_factor('aggregation', 'accepted', 'aggregation_id', 'accepted.month') }} is not null as is_assumed
    from {{ ref('accepted_scrs') }} as accepted
    left join recorded using (period_no, resource_id)
    left join periods_on_record using (period_no)
)

-- A home with nobody's history cannot tell who is new, so a posted aggregation factor goes to all its members.
select
    month,
    resource_id,
    aggregation_id,
    capability_period,
    period_no,
    coalesce(is_said_to_have_history, is_on_record or is_assumed) as has_history,
    is_on_record,
    is_said_to_have_history is null and is_assumed as is_history_assumed
from accepted
