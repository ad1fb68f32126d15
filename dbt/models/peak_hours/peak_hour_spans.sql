with loaded as (
    select
        month,
        count(*) as hours
    from {{ ref('nyca_load') }}
    where is_in_peak_window
    group by month
),

spans as (
    select
        spans.span,
        months.period_no,
        months.capability_period,
        max(rules.peak_hour_count) as peak_hour_count,
        min(months.first_day) as first_day,
        sum(day(months.last_day) * (rules.peak_last_hour - rules.peak_first_hour + 1))
        - coalesce(sum(loaded.hours), 0) as load_gap_hours
    from {{ ref('months') }} as months
    cross join unnest([months.capability_period, months.month]) as spans (span)
    left join {{ ref('rules') }} as rules on months.month = rules.month
    left join loaded on months.month = loaded.month
    group by all
),

hours as (
    select capability_period as span, zone, hour, basis from {{ ref('peak_hours') }}
    union all
    select month as span, zone, hour, basis from {{ ref('monthly_peak_hours') }}
)

select
    spans.capability_period,
    zones.zone,
    spans.period_no,
    spans.peak_hour_count,
    count(hours.hour) as peak_hours_found,
    if(bool_or(hours.basis = 'posted'), 0, any_value(spans.load_gap_hours)) as load_gap_hours,
    any_value(hours.basis) as basis,
    coalesce(min(hours.hour)::date, any_value(spans.first_day)) as first_peak_day,
    spans.span
from spans
cross join {{ ref('zones') }} as zones
left join hours on spans.span = hours.span and zones.zone = hours.zone
group by spans.span, spans.capability_period, zones.zone, spans.period_no, spans.peak_hour_count
