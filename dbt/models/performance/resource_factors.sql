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

with_history as (
    select history.* from history
    anti join said_to_be_new using (period_no, resource_id)
)

select * from ({{ factors_of_resources('with_history') }})
order by period_no, resource_id
