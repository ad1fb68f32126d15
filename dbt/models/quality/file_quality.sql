{% set kinds = [
    'adjustments', 'aggregation_moves', 'auction_prices', 'calendar', 'day_ahead_schedules', 'enrollments', 'events',
    'holidays', 'lbmp', 'load_changes', 'loss_factors', 'meter', 'parameters', 'peak_hours', 'posted_factors',
    'resource_sales', 'responses', 'sales', 'strike_prices', 'zone_load', 'notices', 'peak_generation', 'customer_terms',
    'contacts', 'outages', 'invoices',
    'certifications', 'control_area_forecasts', 'cris_requests', 'customer_switches', 'customers', 'districts',
    'dmnc_tests', 'import_limits', 'import_requests', 'localities', 'market_bids', 'market_incidents', 'market_offers',
    'mitigation', 'nypa_sales', 'operating_data', 'supplier_output', 'suppliers', 'price_forecasts'
] %}

with by_kind as (
    {% for kind in kinds %}
        select
            source_id,
            count(*) as rows_found
        from {{ source('inbox', kind) }}
        group by source_id
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

-- One file can hold two kinds, as enrollments with their peak-hour loads do.
found as (
    select
        source_id,
        sum(rows_found)::bigint as rows_found
    from by_kind
    group by source_id
)

select
    files.name,
    files.kind,
    files.sha256,
    files.status,
    files.feeds_ucap,
    files.arrived_at,
    files.replaced_at is null as is_current,
    files.rows_read,
    files.rows_loaded + files.rows_set_aside as rows_accounted_for,
    files.rows_stored,
    coalesce(found.rows_found, 0) as rows_found,
    files.problem,
    len(files.notes) as note_count,
    array_to_string(files.notes, ' ') as notes,
    files.change
from {{ source('store', 'files') }} as files
left join found on files.source_id = found.source_id
where files.status != 'removed'
order by files.file_no
