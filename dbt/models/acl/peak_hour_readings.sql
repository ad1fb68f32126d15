-- Provisional rows are read too: whether the RIP has the data decides if a provisional ACL is open to it.
with needs as (
    select
        enrolled.month,
        enrolled.resource_id,
        enrolled.account_number,
        enrolled.has_generator,
        enrolled.period_no,
        peak_hours.hour,
        months.enrollment_cutoff as cutoff
    from {{ ref('enrollment_rows') }} as enrolled
    inner join {{ ref('auction_months') }} as months on enrolled.month = months.month
    inner join {{ ref('peak_hours') }} as peak_hours
        on enrolled.period_no - 2 = peak_hours.period_no and enrolled.zone = peak_hours.zone
    where enrolled.acl_basis in ('computed', 'provisional')
),

readings as (
    {{ with_readings('needs') }}
)

select
    month,
    resource_id,
    hour,
    net_kw,
    meter_source,
    period_no
from readings
