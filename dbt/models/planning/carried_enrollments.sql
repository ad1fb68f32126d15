-- Today's sites in each period to come, judged by the enrollment rules as rows of that period's first month.
with periods as (
    select
        period_no,
        capability_period,
        min(month) as month,
        min(first_day) as first_day,
        min(last_day) as last_day
    from {{ ref('months') }}
    where period_no - {{ period_no('as_of()') }} between 0 and 2
    group by all
),

-- A RIP's sites are those of the last month of its latest earlier period. One whose last period is long over has none.
origins as (
    select
        periods.*,
        enrolled.rip,
        max(enrolled.period_no) as from_period_no
    from periods
    inner join (select distinct rip, period_no from {{ ref('enrollment_rows') }}) as enrolled
        on periods.period_no > enrolled.period_no
    where enrolled.period_no >= {{ period_no('as_of() - interval 1 month') }}
    group by all
),

last_months as (
    select period_no as from_period_no, max(month) as from_month from {{ ref('months') }}
    group by period_no
),

-- A site that already has a row for the period, even one that separates it, is not carried.
given as (
    select distinct
        given.rip,
        given.resource_id,
        {{ period_no(first_day('given.effective_month')) }} as period_no
    from {{ ref('stg_enrollments') }} as given
    where {{ is_visible('given') }}
),

sites as (
    select
        today.* exclude (month, period_no, capability_period, step, rejections, acl_options_kw, has_acl_data),
        origins.* exclude (rip, from_period_no),
        last_months.from_month,
        judged.status as from_status,
        if(judged.is_acl_known, judged.acl_kw, null) as from_acl_kw,
        (origins.rip, origins.period_no) in (select (own.rip, own.period_no) from given as own) as has_rip_enrolled,
        as_of() as cutoff
    from origins
    inner join last_months using (from_period_no)
    inner join {{ ref('enrollment_candidates') }} as today
        on last_months.from_month = today.month and origins.rip = today.rip
    inner join {{ ref('enrollment_status') }} as judged
        on today.month = judged.month and today.resource_id = judged.resource_id
    anti join given on origins.period_no = given.period_no and today.resource_id = given.resource_id
    where judged.status != 'denied' and not today.is_refused
),

needs as (
    select sites.month, sites.resource_id, sites.account_number, sites.has_generator, sites.cutoff, peak_hours.hour
    from sites
    inner join {{ ref('peak_hours') }} as peak_hours
        on sites.period_no - 2 = peak_hours.period_no and sites.zone = peak_hours.zone
    where sites.program = 'SCR'
),

readings as (
    {{ with_readings('needs', with_source=false) }}
),

adjustments as (
    {{ adjustments_for('needs', ['month', 'resource_id']) }}
),

computed as (
    select
        month,
        resource_id,
        {{ mean_of_highest(peak_hour_value_kw('readings', 'adjustments'), 'rules.acl_hour_count') }} as acl_kw,
        count(*) - count(readings.net_kw) as missing_hours
    from readings
    left join adjustments using (month, resource_id, hour)
    inner join {{ ref('rules') }} as rules using (month)
    group by month, resource_id
),

-- A shutdown goes on only while its report does. A fall that began before the new ACL's peak hours is in that ACL.
shutdowns as (
    select
        sites.month,
        sites.resource_id,
        max(reports.kw) as kw
    from sites
    inner join {{ ref('reported_load_changes') }} as reports on sites.resource_id = reports.resource_id
    inner join {{ ref('peak_hour_coverage') }} as coverage
        on sites.period_no - 2 = coverage.period_no and sites.zone = coverage.zone
    where
        sites.program = 'SCR'
        and reports.kind = 'status'
        and reports.began_on > coverage.first_peak_day
        and reports.starts_on <= sites.last_day
        and coalesce(reports.ends_on, sites.last_day) >= sites.first_day
    group by all
),

measured as (
    select
        sites.*,
        coverage.capability_period as like_period,
        coverage.peak_hours_found = coverage.peak_hour_count and coverage.load_gap_hours = 0 as has_peak_hours,
        computed.missing_hours,
        coalesce(computed.missing_hours = 0, false) as has_acl_data,
        if(has_peak_hours and has_acl_data, computed.acl_kw, null) as computed_acl_kw,
        coalesce(shutdowns.kw, 0) as standing_shutdown_kw
    from sites
    left join computed using (month, resource_id)
    left join shutdowns using (month, resource_id)
    left join {{ ref('peak_hour_coverage') }} as coverage
        on sites.period_no - 2 = coverage.period_no and sites.zone = coverage.zone
),

-- An ACL that was typed in, or a provisional one, stays only where the readings give none. What holds for one period
-- only is left behind.
rolled as (
    select
        * replace (
            if(computed_acl_kw is null, acl_basis, 'computed') as acl_basis,
            if(computed_acl_kw is null and acl_basis = 'supplied', supplied_acl_kw, null) as supplied_acl_kw,
            if(computed_acl_kw is null and acl_basis = 'provisional', provisional_acl_kw, null) as provisional_acl_kw,
            0::double as incremental_kw,
            standing_shutdown_kw as shutdown_kw,
            standing_shutdown_kw as reported_shutdown_kw,
            null::varchar as nyiso_status,
            false as use_existing_acl,
            false as has_rival_row,
            month as effective_month
        ),
        incremental_kw as from_incremental_kw,
        shutdown_kw as from_shutdown_kw
    from measured
),

enrolled as (
    {{ with_account_claims('rolled') }}
),

this as (
    select
        enrolled.*,
        rules.* exclude (month),
        {{ rejections_by_row() }} as rejections,
        coalesce(computed_acl_kw, supplied_acl_kw, provisional_acl_kw) as acl_kw,
        acl_kw - shutdown_kw as net_acl_kw,
        acl_kw as known_acl_kw,
        net_acl_kw as known_net_acl_kw
    from enrolled
    left join {{ ref('rules') }} as rules on enrolled.month = rules.month
    left join {{ ref('aggregations') }} as aggregations
        on enrolled.from_month = aggregations.month and enrolled.aggregation_id = aggregations.aggregation_id
),

past as (
    select
        judged.*,
        candidates.monitored,
        candidates.hours_to_report,
        if(judged.is_acl_known, judged.acl_kw, null) as known_acl_kw
    from {{ ref('enrollment_status') }} as judged
    inner join {{ ref('enrollment_candidates') }} as candidates using (month, resource_id)
),

history as (
    select
        this.month,
        this.resource_id,
        bool_or(past.status = 'accepted' and past.program = 'SCR' and this.period_no - past.period_no in (2, 3))
            as is_on_record,
        {{ enrollment_history() }}
    from this
    left join past on this.resource_id = past.resource_id and this.month > past.month
    group by this.month, this.resource_id
),

checked as (
    select
        *,
        nullif(array_to_string(rejections || {{ rejections_by_history() }}, '; '), '') as rejected_because,
        nullif(array_to_string({{ pending_reasons() }}, '; '), '') as pending_because
    from this
    inner join history using (month, resource_id)
)

select
    capability_period,
    resource_id,
    period_no,
    month as effective_month,
    from_month,
    has_rip_enrolled,
    rip,
    program,
    zone,
    transmission_owner,
    voltage_level,
    aggregation_id,
    response_type,
    generator_nameplate_kw,
    declared_kw,
    spot_only,
    if(is_on_record, null, has_history) as has_history,
    acl_basis,
    acl_kw,
    net_acl_kw,
    supplied_acl_kw,
    provisional_acl_kw,
    shutdown_kw,
    like_period,
    has_peak_hours,
    missing_hours,
    from_status,
    from_acl_kw,
    from_incremental_kw,
    from_shutdown_kw,
    case
        when rejected_because is not null then 'rejected'
        when pending_because is not null then 'pending'
        else 'accepted'
    end as status,
    coalesce(rejected_because, pending_because) as reasons,
    source
from checked
order by period_no, resource_id
