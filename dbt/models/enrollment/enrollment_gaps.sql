with readings as (
    select
        month,
        resource_id,
        count(*) - count(net_kw) as missing_hours,
        min(hour) filter (where net_kw is null) as first_missing_hour
    from {{ ref('peak_hour_readings') }}
    group by all
),

computed as (
    select
        enrolled.*,
        coverage.* exclude (capability_period, zone, period_no),
        coverage.capability_period as like_period,
        readings.missing_hours,
        readings.first_missing_hour
    from {{ ref('enrollment_rows') }} as enrolled
    left join readings using (month, resource_id)
    inner join {{ ref('peak_hour_coverage') }} as coverage
        on enrolled.period_no - 2 = coverage.period_no and enrolled.zone = coverage.zone
    where enrolled.acl_basis = 'computed'
),

-- The first six texts of each are those of its finding in expectations/acl_quality.yml.
acl_gaps as (
    select
        month,
        resource_id,
        capability_period,
        'peak_hours_incomplete' as code,
        concat('zone ', zone, ', ', like_period) as subject,
        peak_hours_found::varchar as observed,
        {{ shown('peak_hour_count') }} as expected,
        null as detail,
        peak_hours_found > 0 as is_waivable,
        concat('zone ', zone, ' has ', peak_hours_found, ' peak hours for ', like_period) as problem,
        'Put NYISO''s posted hours in inbox/peak_hours/' as remedy
    from computed
    where peak_hours_found != peak_hour_count
    union all
    select
        month, resource_id, capability_period, 'zone_load_gaps', like_period, {{ shown('load_gap_hours') }},
        'at most 0', null, true,
        concat('the zone load of ', like_period, ' lacks ', {{ shown('load_gap_hours') }}, ' hours'),
        'Add them to inbox/zone_load/, or put NYISO''s posted hours in inbox/peak_hours/'
    from computed
    where load_gap_hours > 0 and peak_hours_found > 0
    union all
    select
        month, resource_id, capability_period, 'peak_reading_missing', resource_id as subject,
        missing_hours::varchar, 'at most 0', 'The first is ' || {{ clock('first_missing_hour') }}, true,
        concat(missing_hours, ' peak hours have no reading, the first being ', {{ clock('first_missing_hour') }}),
        'Add the readings to inbox/meter/, with submitted_at if NYISO had them before a deadline now past'
    from computed
    where missing_hours > 0
),

gaps as (
    select
        month,
        resource_id,
        'acl' as unknown_figure,
        code,
        if(
            is_waivable,
            {{ finding_id('code', 'subject', 'capability_period', 'observed', 'expected', 'detail') }},
            null
        ) as finding_id,
        concat('The ACL of ', resource_id, ' for ', capability_period, ' is unknown: ', problem) as cause,
        remedy || ', or give acl_kw on the enrollment' as remedy
    from acl_gaps
    union all
    select
        month, resource_id, 'declared value', 'declared_value_missing', null,
        concat(
            'The declared value of ', resource_id, ' for ', capability_period, ' is unknown: ',
            if(subscribed_load_kw is null, 'subscribed_load_kw', 'subscribed_generation_kw'), ' is blank in ', source
        ),
        'Fill it in, with 0 if that is meant'
    from {{ ref('enrollment_rows') }}
    where declared_kw is null
)

select
    *,
    {{ is_waived('finding_id') }} as is_waived
from gaps
order by month, resource_id, code
