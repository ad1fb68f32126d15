{{ config(materialized='ephemeral') }}

with paid as (
    select
        month,
        resource_id,
        {{ whole_sum('energy_usd + guarantee_usd') }} as paid_usd
    from {{ ref('energy_payments') }}
    where program = 'SCR'
    group by all
),

-- With a Verified ACL of zero, all that was sold of the site is short, and its energy payments are recoverable.
site_months as (
    select
        positions.*,
        positions.acl_basis = 'provisional' or positions.incremental_kw > 0 as needs_verification,
        if(paid.month is null, 0, paid.paid_usd) as paid_usd,
        {{ priced('positions.sold_kw', 'rules.deficiency_multiplier * prices.usual_usd_per_kw_month') }} as charge_usd
    from {{ ref('resource_positions') }} as positions
    inner join {{ ref('rules') }} as rules using (month)
    left join paid using (month, resource_id)
    left join {{ ref('month_prices') }} as prices using (month, locality)
),

sites as (
    select
        unnest(if(needs_verification, ['verification', 'peak-demand'], ['peak-demand'])) as kind,
        *
    from site_months
),

site_periods as (
    select
        kind,
        capability_period,
        rip,
        resource_id,
        {{ whole_max('declared_kw') }} as declared_kw,
        {{ whole_sum("if(kind = 'verification', paid_usd, 0)") }} as energy_usd,
        {{ whole_sum("if(kind = 'verification', charge_usd, 0)") }} as capacity_usd
    from sites
    group by all
),

after_the_period as (
    select
        site_periods.kind,
        site_periods.capability_period as subject,
        site_periods.rip,
        verification.opens_at,
        verification.closes_at as due_at,
        period.closes_at as listed_from,
        {{ whole_sum('site_periods.declared_kw') }} / 1000 as mw,
        {{ whole_sum('site_periods.energy_usd') }} as energy_usd,
        {{ whole_sum('site_periods.capacity_usd') }} as capacity_usd,
        false as is_sent_by_input,
        'Sites: ' || {{ some_of(distinct_list('site_periods.resource_id')) }} as detail
    from site_periods
    inner join {{ ref('calendar') }} as verification
        on verification.milestone = 'verification' and site_periods.capability_period = verification.subject
    inner join {{ ref('calendar') }} as period
        on period.milestone = 'change_of_status' and site_periods.capability_period = period.subject
    group by all
),

generators as (
    select
        accepted.capability_period,
        accepted.period_no,
        accepted.resource_id,
        accepted.rip,
        accepted.subscribed_generation_kw,
        accepted.subscribed_generation_kw * positions.ucap_per_kw as ucap_kw,
        positions.locality,
        (accepted.resource_id, accepted.period_no) in (
            select (reports.resource_id, {{ period_no('reports.hour') }})
            from {{ ref('stg_peak_generation') }} as reports
            where {{ is_visible('reports') }}
        ) as is_reported
    from {{ ref('accepted_scrs') }} as accepted
    inner join {{ ref('resource_positions') }} as positions using (month, resource_id)
    where accepted.subscribed_generation_kw > 0
    qualify accepted.month = max(accepted.month) over (partition by accepted.period_no, accepted.resource_id)
),

-- By the end of the first test window the summer's peak has passed. What goes unreported is ineligible for a year.
peak_generation as (
    select
        'peak-generation' as kind,
        generators.capability_period as subject,
        generators.rip,
        report.opens_at,
        report.closes_at as due_at,
        first_test.closes_at as listed_from,
        {{ whole_sum('if(generators.is_reported, 0, generators.subscribed_generation_kw)') }} / 1000 as mw,
        0 as energy_usd,
        {{ whole_sum('if(generators.is_reported, 0, generators.ucap_kw * prices.usd_per_kw_year)') }}
            as capacity_usd,
        bool_and(generators.is_reported) as is_sent_by_input,
        'Generators: '
        || nullif({{ some_of(distinct_list('if(generators.is_reported, null, generators.resource_id)')) }}, '')
            as detail
    from generators
    inner join {{ ref('calendar') }} as report
        on report.milestone = 'peak_generation_report' and generators.capability_period = report.subject
    inner join {{ ref('calendar') }} as first_test
        on first_test.milestone = 'first_test_window' and generators.capability_period = first_test.subject
    left join ({{ year_prices() }}) as prices
        on generators.period_no // 2 * 2 + 2 = prices.first_period_no and generators.locality = prices.locality
    group by generators.capability_period, generators.rip, report.opens_at, report.closes_at, first_test.closes_at
)

select * from after_the_period
union all by name
select * from peak_generation
