with closed as (
    select spans.* from {{ ref('verification_spans') }} as spans
    where not spans.is_missed and spans.capability_period in (
            select months.capability_period from {{ ref('auction_months') }} as months
            where as_of() >= months.verification_closes_at
        )
),

gaps as (
    select
        closed.capability_period,
        closed.resource_id,
        span,
        false as has_peak_hours,
        null as missing_readings,
        'zone ' || zone as subject,
        concat(
            'zone ', zone, ' has ', coverage.peak_hours_found, ' peak hours for ', span,
            if(
                coverage.peak_hours_found > 0 and coverage.load_gap_hours > 0,
                concat(', from zone load that lacks ', {{ shown('coverage.load_gap_hours') }}, ' hours'),
                ''
            )
        ) as problem,
        'Put NYISO''s posted hours in inbox/peak_hours/, or the load in inbox/zone_load/' as remedy
    from closed
    inner join {{ ref('peak_hour_spans') }} as coverage using (span, zone)
    where coverage.peak_hours_found != coverage.peak_hour_count or coverage.load_gap_hours > 0
    union all
    select
        capability_period, resource_id, span, true as has_peak_hours,
        hours_to_report - hours_reported as missing_readings, resource_id as subject,
        concat(missing_readings, ' peak hours of ', span, ' have no reading') as problem,
        'Add the readings to inbox/meter/, with submitted_at if NYISO had them in time' as remedy
    from closed
    where rests_on_readings and hours_reported < hours_to_report
)

select
    capability_period,
    resource_id,
    span,
    has_peak_hours,
    missing_readings,
    {{ finding_id("'verification'", 'subject', 'capability_period', 'problem', 'null', 'null') }} as finding_id,
    concat('The Verified ACL of ', resource_id, ' for ', capability_period, ' is unknown: ', problem) as cause,
    remedy,
    {{ is_waived('finding_id') }} as is_waived
from gaps
order by capability_period, resource_id, span, cause
