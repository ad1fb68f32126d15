with enrolled as (
    select
        accepted.*,
        months.verification_cutoff as cutoff
    from {{ ref('accepted_scrs') }} as accepted
    inner join {{ ref('auction_months') }} as months on accepted.month = months.month
),

provisional as (
    select * from enrolled
    where acl_basis = 'provisional'
    qualify month = max(month) over (partition by period_no, resource_id)
),

hours as (
    select
        provisional.*,
        provisional.capability_period as span,
        peak_hours.hour
    from provisional
    inner join {{ ref('peak_hours') }} as peak_hours using (period_no, zone)
    where coalesce(peak_hours.hour::date >= provisional.meter_installed_on, true)
    union all
    select
        enrolled.*,
        enrolled.month as span,
        peak_hours.hour
    from enrolled
    inner join {{ ref('monthly_peak_hours') }} as peak_hours using (month, zone)
    where enrolled.incremental_kw > 0
),

readings as (
    {{ with_readings('hours') }}
),

adjustments as (
    {{ adjustments_for('hours', ['span', 'resource_id']) }}
)

select
    readings.capability_period,
    readings.resource_id,
    readings.span,
    readings.hour,
    readings.net_kw,
    adjustments.reduction_kw,
    adjustments.dsasp_baseline_kw,
    {{ peak_hour_value_kw('readings', 'adjustments') }} as value_kw,
    readings.meter_source,
    adjustments.adjustment_source,
    readings.late_file_no,
    readings.is_estimated
from readings
left join adjustments using (span, resource_id, hour)
order by readings.period_no, readings.resource_id, readings.span, readings.hour
