-- Adjustments are fixed by the first accepted month, which is not yet known: acceptance depends on the ACL.
-- So a resource with adjustments gets one ACL for each month that could turn out to be the first.
with enrolled as (
    select * from {{ ref('enrollment_rows') }}
    where program = 'SCR'
),

adjusted as (
    select distinct
        resource_id,
        period_no
    from {{ ref('peak_hour_adjustments') }}
),

choices as (
    select
        month,
        resource_id,
        month as adjustments_month
    from enrolled
    union all
    select
        enrolled.month,
        enrolled.resource_id,
        earlier.month as adjustments_month
    from enrolled
    inner join adjusted using (resource_id, period_no)
    inner join enrolled as earlier using (resource_id, period_no)
    where earlier.month < enrolled.month
)

select
    choices.month,
    choices.resource_id,
    choices.adjustments_month,
    {{ mean_of_highest(peak_hour_value_kw('readings', 'adjustments'), 'rules.acl_hour_count') }} as acl_kw,
    count(*) - count(readings.net_kw) as missing_hours
from choices
inner join {{ ref('peak_hour_readings') }} as readings using (month, resource_id)
left join {{ ref('peak_hour_adjustments') }} as adjustments using (adjustments_month, resource_id, hour)
inner join {{ ref('rules') }} as rules on choices.month = rules.month
group by choices.month, choices.resource_id, choices.adjustments_month
