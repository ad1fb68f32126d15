with history as (
    select
        months.capability_period,
        months.period_no,
        accepted.resource_id
    from (select distinct capability_period, period_no from {{ ref('auction_months') }}) as months
    inner join {{ ref('accepted_scrs') }} as accepted on months.period_no - accepted.period_no in (2, 3)
    union
    select capability_period, period_no, resource_id from {{ ref('resource_history') }}
    where has_history and not is_history_assumed
),

said_to_be_new as (
    select period_no, resource_id from {{ ref('enrollment_rows') }}
    where program = 'SCR'
    group by all
    having bool_and(has_history is false)
),

counted as (
    select *, period_no + unnest([2, 3]) as applies_in from {{ ref('performance_hours') }}
    where is_counted
)

select
    history.capability_period,
    history.resource_id,
    {{ mean_factor('hours', 'raw_factor') }} as raw_factor,
    {{ mean_factor('hours', 'adjusted_factor') }} as factor,
    count(hours.hour) as counted_hours,
    history.period_no
from history
anti join said_to_be_new using (period_no, resource_id)
left join counted as hours on history.resource_id = hours.resource_id and history.period_no = hours.applies_in
group by history.capability_period, history.period_no, history.resource_id
order by history.period_no, history.resource_id
