with zone_load as (
    {{ latest(ref('stg_zone_load'), 'zone, hour') }}
),

-- An hour that lacks a zone has no NYCA load: a partial sum would rank it too low.
summed as (
    select
        hour,
        sum(mw::decimal(18, 6))::double as nyca_load_mw,
        arg_min(source, zone) as source
    from zone_load
    where hour < as_of()
    group by hour
    having count(mw) = (select count(*) from {{ ref('zones') }})
)

select
    summed.hour,
    months.month,
    months.capability_period,
    months.period_no,
    summed.nyca_load_mw,
    row_number() over (partition by months.period_no order by summed.nyca_load_mw desc, summed.hour asc) as nyca_rank,
    hour(summed.hour) between rules.peak_first_hour and rules.peak_last_hour as is_in_peak_window,
    summed.source
from summed
inner join {{ ref('months') }} as months on months.month = {{ month_of('summed.hour') }}
left join {{ ref('rules') }} as rules on months.month = rules.month
order by summed.hour
