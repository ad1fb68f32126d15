with readings as (
    select
        month,
        resource_id,
        count(*) - count(net_kw) as missing_hours,
        min(hour) filter (where net_kw is null) as first_missing_hour,
        count(*) filter (where net_kw = 0) as zero_hours,
        count(net_kw) > 1 and min(net_kw) = max(net_kw) and max(net_kw) != 0 as is_flat
    from {{ ref('peak_hour_readings') }}
    group by all
),

like_periods as (
    select
        period_no + 2 as period_no,
        resource_id,
        arg_max(acl_kw, month) as like_period_acl_kw
    from {{ ref('accepted_scrs') }}
    where is_acl_known
    group by all
)

select
    enrolled.month,
    enrolled.resource_id,
    enrolled.aggregation_id,
    enrolled.capability_period,
    enrolled.zone,
    enrolled.status,
    enrolled.acl_kw,
    enrolled.is_acl_known,
    enrolled.is_refused,
    enrolled.declared_kw,
    -- Only a known ACL can reject a resource or make it pending, and NYISO's word rests on no reading of ours.
    enrolled.acl_basis = 'computed'
    and enrolled.nyiso_status is null
    and (enrolled.status = 'accepted' or (enrolled.is_acl_known and enrolled.status != 'denied')) as rests_on_readings,
    coverage.capability_period as like_period,
    coverage.peak_hours_found,
    coverage.peak_hour_count,
    coverage.load_gap_hours,
    readings.missing_hours,
    readings.first_missing_hour,
    readings.zero_hours,
    readings.is_flat,
    like_periods.like_period_acl_kw,
    case
        when enrolled.acl_kw = like_periods.like_period_acl_kw then 1
        else {{ exact('greatest(enrolled.acl_kw / like_period_acl_kw, like_period_acl_kw / enrolled.acl_kw)') }}
    end as acl_change_ratio,
    rules.acl_jump_ratio,
    if(enrolled.is_acl_known and enrolled.acl_kw > 0, {{ exact('enrolled.declared_kw / enrolled.acl_kw') }}, null)
        as declared_fraction,
    rules.declared_min_fraction
from {{ ref('enrollment_status') }} as enrolled
left join readings using (month, resource_id)
left join like_periods using (period_no, resource_id)
left join {{ ref('rules') }} as rules using (month)
left join {{ ref('peak_hour_coverage') }} as coverage
    on enrolled.period_no - 2 = coverage.period_no and enrolled.zone = coverage.zone
where enrolled.program = 'SCR'
