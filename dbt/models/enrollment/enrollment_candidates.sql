-- An undated report is known from its arrival, also where the cutoff is history.
with reported as (
    select
        months.month,
        changes.resource_id,
        changes.kw,
        changes.starts_on,
        changes.starts_on <= months.last_day
        and coalesce(changes.ends_on, months.last_day) >= months.first_day as is_in_month
    from {{ ref('auction_months') }} as months
    inner join {{ ref('stg_load_changes') }} as changes on changes.kind = 'status'
    where
        {{ is_visible('changes', 'months.enrollment_cutoff') }}
        and {{ known_at('changes') }} <= months.enrollment_cutoff
    qualify {{ is_latest('changes', 'months.month, changes.resource_id, changes.starts_on') }}
),

-- A fall that began before the ACL's peak hours is in the ACL already.
shutdowns as (
    select
        month,
        resource_id,
        max(reported.kw) as reported_shutdown_kw
    from reported
    inner join {{ ref('enrollment_rows') }} as enrolled using (month, resource_id)
    inner join {{ ref('peak_hour_coverage') }} as coverage
        on enrolled.period_no - 2 = coverage.period_no and enrolled.zone = coverage.zone
    where reported.is_in_month and reported.starts_on > coverage.first_peak_day
    group by all
),

unknown as (
    select distinct
        month,
        resource_id
    from {{ ref('enrollment_gaps') }}
    where unknown_figure = 'acl' and not is_waived
),

decided as (
    select
        month,
        resource_id,
        list(pending_reason order by pending_reason) filter (where action = 'approve') as approved_reasons,
        list(pending_reason order by pending_reason) filter (where action = 'deny') as denied_reasons,
        map_from_entries(list_sort(list((pending_reason, decision)))) as decisions
    from {{ ref('approvals') }}
    group by all
),

metered as (
    select
        enrolled.month,
        enrolled.resource_id,
        enrolled.period_no,
        enrolled.zone,
        enrolled.meter_installed_on,
        count(peak_hours.hour) as hours
    from {{ ref('enrollment_rows') }} as enrolled
    left join {{ ref('peak_hours') }} as peak_hours
        on
            enrolled.period_no = peak_hours.period_no
            and enrolled.zone = peak_hours.zone
            and enrolled.meter_installed_on <= peak_hours.hour::date
    where enrolled.acl_basis = 'provisional'
    group by all
),

-- Null where the peak hours or the load that are not on record could put the count on either side of the limit.
to_report as (
    select
        metered.month,
        metered.resource_id,
        case
            when coalesce(metered.meter_installed_on <= {{ period_start(first_day('metered.month')) }}, true)
                then rules.peak_hour_count
            when {{ period_no('metered.meter_installed_on') }} > metered.period_no then 0
            when
                metered.hours - coverage.load_gap_hours >= rules.acl_hour_count
                or metered.hours + coverage.load_gap_hours + rules.peak_hour_count - coverage.peak_hours_found
                < rules.acl_hour_count
                then metered.hours
        end::bigint as hours_to_report
    from metered
    left join {{ ref('peak_hour_coverage') }} as coverage using (period_no, zone)
    left join {{ ref('rules') }} as rules using (month)
),

computed as (
    select
        month,
        resource_id,
        map_from_entries(list_sort(list((adjustments_month, acl_kw)))) as acl_options_kw,
        bool_and(missing_hours = 0) as has_acl_data
    from {{ ref('acl_options') }}
    group by all
)

select
    enrolled.*,
    dense_rank() over (order by enrolled.month) as step,
    {
        'program': enrolled.program,
        'zone': enrolled.zone,
        'transmission_owner': enrolled.transmission_owner,
        'account_number': enrolled.account_number,
        'address': lower(enrolled.address),
        'response_type': enrolled.response_type,
        'generator_type': enrolled.generator_type,
        'generator_nameplate_kw': {{ shown('enrolled.generator_nameplate_kw') }},
        'voltage_level': enrolled.voltage_level
    } as monitored,
    checks.rejections,
    computed.acl_options_kw,
    coalesce(computed.has_acl_data, false) as has_acl_data,
    unknown.month is null as is_acl_known,
    coalesce(decided.approved_reasons, []) as approved_reasons,
    coalesce(decided.denied_reasons, []) as denied_reasons,
    decided.decisions,
    to_report.hours_to_report,
    if(enrolled.program = 'SCR', shutdowns.reported_shutdown_kw, null) as reported_shutdown_kw
from {{ ref('enrollment_rows') }} as enrolled
inner join {{ ref('enrollment_checks') }} as checks using (month, resource_id)
left join computed using (month, resource_id)
left join to_report using (month, resource_id)
left join shutdowns using (month, resource_id)
left join unknown using (month, resource_id)
left join decided using (month, resource_id)
order by step
