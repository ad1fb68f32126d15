with rated as (
    select
        suppliers.period_no,
        suppliers.supplier_id,
        {{ first_day('suppliers.first_month') }} - to_months(any_value(rules.eford_lag_months)::integer) as last_ends,
        any_value(rules.eford_windows)::integer as windows,
        any_value(rules.eford_window_months)::integer as window_months,
        arg_max_null(suppliers.in_service_month, suppliers.month) as in_service_month,
        arg_max_null(suppliers.class_eford, suppliers.month) as class_eford
    from {{ ref('supplier_months') }} as suppliers
    inner join {{ ref('market_rules') }} as rules on suppliers.first_month = rules.month
    where suppliers.eford is null and not suppliers.is_rated_by_output
    group by suppliers.period_no, suppliers.supplier_id, suppliers.first_month
),

windows as (
    select *, last_ends - to_months(unnest(range(windows))::integer) as window_ends from rated
),

needed as (
    select *, window_ends - to_months(unnest(range(window_months))::integer) as first_day from windows
),

reported as (
    select * from {{ given('operating_data', 'supplier_id, month') }}
),

eligible as (
    select * from reported
    where not is_ineligible
),

-- MST 5.12.6.2: a month in which the unit was barred from the market gives way to the last in which it was not.
usable as (
    select
        reported.supplier_id,
        reported.month,
        eligible.* exclude (supplier_id, month)
    from reported
    asof inner join eligible
        on reported.supplier_id = eligible.supplier_id and reported.month >= eligible.month
),

months as (
    select
        needed.*,
        usable.* exclude (supplier_id, month),
        {{ month_of('needed.first_day') }} >= coalesce(needed.in_service_month, '') as is_in_service,
        usable.month is null as is_missing,
        date_diff('hour', needed.first_day::timestamptz, (needed.first_day + interval 1 month)::timestamptz) as hours
    from needed
    left join usable on needed.supplier_id = usable.supplier_id and usable.month = {{ month_of('needed.first_day') }}
),

-- A month with no data is one forced outage of all its hours (2003 ICAP Manual 4.6.1).
summed as (
    select
        period_no,
        supplier_id,
        {{ month_of('window_ends') }} as last_month,
        class_eford,
        window_months,
        count(*) filter (where is_in_service) as months_in_service,
        list({{ month_of('first_day') }} order by first_day) filter (where is_in_service and is_missing)
            as missing_months,
        {% for column, missing in [
            ('service_hours', 0), ('reserve_shutdown_hours', 0), ('forced_outage_hours', 'hours'),
            ('forced_derated_hours', 0), ('forced_outages', 1), ('attempted_starts', 0), ('actual_starts', 0)
        ] %}
            {{ total('if(is_in_service, coalesce(' ~ column ~ ', ' ~ missing ~ '), 0)') }} as {{ column }},
        {% endfor %}
        arg_max(source, first_day) as source
    from months
    group by all
),

rates as (
    select
        *,
        coalesce(forced_outages / nullif(forced_outage_hours, 0), 0)
        + coalesce(attempted_starts / nullif(reserve_shutdown_hours, 0), 0) as leaving_rate,
        coalesce(actual_starts / nullif(service_hours, 0), 0) as running_rate
    from summed
)

-- IEEE 762. The two factors are the shares of outages and of deratings that fell when the unit was needed.
select
    * exclude (leaving_rate, running_rate),
    case
        when reserve_shutdown_hours < 1 or service_hours = 0 then 1
        else coalesce(leaving_rate / nullif(leaving_rate + running_rate, 0), 1)
    end as full_factor,
    coalesce(service_hours / nullif(service_hours + reserve_shutdown_hours, 0), 1) as partial_factor,
    coalesce(
        (full_factor * forced_outage_hours + partial_factor * forced_derated_hours)
        / nullif(service_hours + full_factor * forced_outage_hours, 0),
        0
    ) as own_eford,
    if(
        months_in_service = window_months,
        own_eford,
        (months_in_service * own_eford + (window_months - months_in_service) * class_eford) / window_months
    ) as eford
from rates
order by period_no, supplier_id, last_month
