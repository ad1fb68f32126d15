-- Provisional rows are read too: whether the RIP has the data decides if a provisional ACL is open to it.
with enrolled as (
    select
        enrolled.*,
        months.enrollment_cutoff as cutoff
    from {{ ref('enrollment_rows') }} as enrolled
    inner join {{ ref('auction_months') }} as months on enrolled.month = months.month
    where enrolled.acl_basis in ('computed', 'provisional')
),

-- Months that are still open have one cutoff, so they share a search.
searches as (
    select resource_id, account_number, has_generator, period_no, zone, cutoff, list(month order by month) as months
    from enrolled
    group by all
),

needs as (
    select
        searches.*,
        peak_hours.hour
    from searches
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
