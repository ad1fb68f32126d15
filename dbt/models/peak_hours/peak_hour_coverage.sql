with loaded as (
    select
        month,
        count(*) as hours
    from {{ ref('nyca_load') }}
    where is_in_peak_window
    group by month
),

periods as (
    select
        months.period_no,
        months.capability_period,
        max(rules.peak_hour_count) as peak_hour_count,
        sum(day(months.last_day) * (rules.peak_last_hour - rules.peak_first_hour + 1))
        - coalesce(sum(loaded.hours), 0) as load_gap_hours
    from {{ ref('months') }} as months
    left join {{ ref('rules') }} as rules on months.month = rules.month
    left join loaded on months.month = loaded.month
    group by all
)

select
    periods.capability_period,
    zones.zone,
    periods.period_no,
    periods.peak_hour_count,
    count(peak_hours.hour) as peak_hours_found,
    if(bool_or(peak_hours.basis = 'posted'), 0, any_value(periods.load_gap_hours)) as load_gap_hours
from periods
cross join {{ ref('zones') }} as zones
left join {{ ref('peak_hours') }} as peak_hours
    on periods.period_no = peak_hours.period_no and zones.zone = peak_hours.zone
group by periods.capability_period, zones.zone, periods.period_no, periods.peak_hour_count
