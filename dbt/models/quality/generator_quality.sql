-- A capability year's generation must have been reported for the peak of the summer before it.
with unreported as (
    select
        accepted.month,
        accepted.resource_id,
        accepted.aggregation_id,
        accepted.capability_period,
        accepted.account_number,
        accepted.has_generator,
        accepted.period_no // 2 - 1 as peak_year,
        peak.hour,
        as_of() as cutoff
    from {{ ref('accepted_scrs') }} as accepted
    left join {{ ref('nyca_load') }} as peak on peak.nyca_rank = 1 and peak.period_no = accepted.period_no // 2 * 2 - 2
    where
        accepted.subscribed_generation_kw > 0
        and not exists (
            select 1 from {{ ref('stg_peak_generation') }} as reports
            where
                reports.resource_id = accepted.resource_id
                and {{ period_no('reports.hour') }} // 2 = accepted.period_no // 2 - 1
                and {{ is_visible('reports') }}
        )
),

at_peak as (
    {{ with_readings('unreported', with_source=false) }}
),

generators as (
    select * from {{ ref('calls') }}
    where response_type = 'G' and is_required
),

found as (
    select
        month,
        resource_id,
        aggregation_id,
        capability_period,
        'peak_generation_unreported' as problem,
        concat(
            'No report of its output at the peak of ', peak_year, ' is on record',
            if(
                generator_kw > 0,
                concat(
                    '. It made ', {{ shown('generator_kw') }}, ' kW at the NYCA peak on record, ', {{ clock('hour') }},
                    ', which is ineligible unless it was reported'
                ),
                null
            )
        ) as detail
    from at_peak
    union all
    select
        calls.month, resource_id, calls.aggregation_id, calls.capability_period, 'generator_above_acl',
        concat(
            'It made ', {{ shown('max(readings.generator_kw)') }}, ' kW in ', event_id, ', on an ACL of ',
            {{ shown('min(calls.applicable_acl_kw)') }}, ' kW'
        )
    from generators as calls
    inner join {{ ref('call_readings') }} as readings using (event_id, resource_id)
    where {{ exact('readings.generator_kw - calls.applicable_acl_kw') }} > 0
    group by calls.month, resource_id, calls.aggregation_id, calls.capability_period, event_id
    union all
    -- The baseline is of the days with the least output, so one above zero is not an occasional run.
    select
        calls.month, resource_id, calls.aggregation_id, calls.capability_period, 'generator_normally_runs',
        concat('Its baseline for ', event_id, ' is up to ', {{ shown('max(cbl.generator_cbl_kw)') }}, ' kW')
    from generators as calls
    inner join {{ ref('cbl') }} as cbl using (event_id, resource_id)
    where {{ exact('cbl.generator_cbl_kw') }} > 0
    group by calls.month, resource_id, calls.aggregation_id, calls.capability_period, event_id
)

select * from found
order by month, resource_id, problem, detail
