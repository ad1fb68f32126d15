with importers as (
    select * from {{ ref('supplier_months') }}
    where is_import
),

-- Rights that are held already come first in the queue.
queue as (
    select
        month,
        supplier_id,
        'grandfathered' as basis,
        null::timestamptz as requested_at,
        grandfathered_mw as mw,
        source
    from importers
    where grandfathered_mw > 0
    union all
    select months.month, cris.supplier_id, 'cris' as basis, null as requested_at, cris.granted_mw, cris.source
    from {{ ref('cris_rights') }} as cris
    inner join {{ ref('market_months') }} as months on cris.capability_period = months.capability_period
    union all
    select month, supplier_id, 'request' as basis, requested_at, mw, source
    from {{ given('import_requests', 'month, supplier_id, requested_at') }}
),

limits as (
    select * from {{ given('import_limits', 'capability_period, control_area') }}
),

screened as (
    select
        queue.*,
        importers.area as control_area,
        area_limit.mw as area_limit_mw,
        all_limit.mw as all_limit_mw,
        case
            when importers.supplier_id is null then 'it is not an external supplier in that month'
            when area_limit.mw is null then 'its control area has no import limit'
            when queue.requested_at > calendar.closes_at then 'it came after the deadline'
        end as refused_because,
        if(refused_because is null, queue.mw, 0) as wanted_mw,
        row_number() over (
            partition by queue.month
            order by queue.requested_at asc nulls first, queue.basis desc, queue.supplier_id asc
        ) as place
    from queue
    left join importers using (month, supplier_id)
    left join limits as area_limit
        on importers.capability_period = area_limit.capability_period and importers.area = area_limit.control_area
    left join limits as all_limit
        on importers.capability_period = all_limit.capability_period and all_limit.control_area = 'ALL'
    left join {{ ref('calendar') }} as calendar
        on queue.month = calendar.subject and calendar.milestone = 'import_requests'
),

by_area as (
    select
        *,
        sum(wanted_mw) over (partition by month, control_area order by place) - wanted_mw as ahead_mw,
        greatest(least(wanted_mw, area_limit_mw - ahead_mw), 0) as fits_mw
    from screened
),

queued as (
    select * replace (sum(fits_mw) over (partition by month order by place) - fits_mw as ahead_mw) from by_area
)

select
    month,
    place,
    supplier_id,
    control_area,
    basis,
    requested_at,
    mw as requested_mw,
    {{ exact('greatest(least(fits_mw, all_limit_mw - ahead_mw), 0)') }} as granted_mw,
    refused_because,
    source
from queued
order by month, place
