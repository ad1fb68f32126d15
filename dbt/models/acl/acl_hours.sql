{{ config(materialized='view') }}

select
    enrolled.month,
    enrolled.resource_id,
    readings.hour,
    readings.net_kw,
    adjustments.reduction_kw,
    adjustments.dsasp_baseline_kw,
    {{ peak_hour_value_kw('readings', 'adjustments') }} as value_kw,
    row_number() over (
        partition by enrolled.month, enrolled.resource_id order by value_kw desc, readings.hour asc
    ) as value_rank,
    value_rank <= rules.acl_hour_count as is_used,
    readings.meter_source,
    adjustments.adjustment_source
from {{ ref('enrollment_status') }} as enrolled
inner join {{ ref('peak_hour_readings') }} as readings using (month, resource_id)
left join {{ ref('peak_hour_adjustments') }} as adjustments using (adjustments_month, resource_id, hour)
inner join {{ ref('rules') }} as rules on enrolled.month = rules.month
where enrolled.acl_basis = 'computed'
order by enrolled.month, enrolled.resource_id, value_rank
