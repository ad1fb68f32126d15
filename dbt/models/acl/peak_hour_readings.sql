with needs as (
    select
        searches.*,
        peak_hours.hour
    from {{ ref('peak_hour_searches') }} as searches
    inner join {{ ref('peak_hours') }} as peak_hours
        on searches.period_no - 2 = peak_hours.period_no and searches.zone = peak_hours.zone
),

readings as (
    {{ with_readings('needs') }}
)

select
    unnest(months) as month,
    resource_id,
    hour,
    net_kw,
    meter_source,
    late_file_no,
    period_no,
    is_estimated
from readings
