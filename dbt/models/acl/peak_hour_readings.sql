-- Provisional rows are read too: whether the RIP has the data decides if a provisional ACL is open to it.
-- Months that are still open have one cutoff, so they share a search.
with searches as (
    select
        enrolled.resource_id,
        enrolled.account_number,
        enrolled.has_generator,
        enrolled.period_no,
        enrolled.zone,
        months.enrollment_cutoff as cutoff,
        list_sort(list(enrolled.month)) as months
    from {{ ref('enrollment_rows') }} as enrolled
    inner join {{ ref('auction_months') }} as months on enrolled.month = months.month
    where enrolled.acl_basis in ('computed', 'provisional')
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
