with verified as (
    select
        accepted.capability_period,
        accepted.resource_id,
        if(accepted.acl_basis = 'provisional', accepted.capability_period, accepted.month) as span,
        arg_max(accepted.zone, accepted.month) as zone
    from {{ ref('accepted_scrs') }} as accepted
    inner join {{ ref('auction_months') }} as months on accepted.month = months.month
    where (accepted.acl_basis = 'provisional' or accepted.incremental_kw > 0) and as_of() >= months.verification_closes_at
    group by all
),

gaps as (
    select
        verified.*,
        concat(
            'zone ', zone, ' has ', coverage.peak_hours_found, ' peak hours for ', span,
            if(
                coverage.peak_hours_found > 0 and coverage.load_gap_hours > 0,
                concat(', from zone load that lacks ', {{ shown('coverage.load_gap_hours') }}, ' hours'),
                ''
            )
        ) as problem,
        {{ finding_id("'verification_hours_unknown'", 'zone', 'verified.capability_period', 'problem', 'null', 'null') }}
            as finding_id
    from verified
    inner join {{ ref('peak_hour_spans') }} as coverage using (span, zone)
    where coverage.peak_hours_found != coverage.peak_hour_count or coverage.load_gap_hours > 0
)

select
    capability_period,
    resource_id,
    span,
    false as has_peak_hours,
    finding_id,
    concat('The Verified ACL of ', resource_id, ' for ', capability_period, ' is unknown: ', problem) as cause,
    'Put NYISO''s posted hours in inbox/peak_hours/, or the load in inbox/zone_load/' as remedy,
    {{ is_waived('finding_id') }} as is_waived
from gaps
order by capability_period, resource_id, span
