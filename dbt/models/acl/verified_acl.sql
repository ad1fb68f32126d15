with periods as (
    select
        months.capability_period,
        months.period_no,
        max(months.verification_closes_at) as verification_closes_at,
        max(rules.incremental_verified_months)::integer as verified_months
    from {{ ref('auction_months') }} as months
    inner join {{ ref('rules') }} as rules on months.month = rules.month
    group by all
),

spans as (
    select
        capability_period,
        resource_id,
        max(verifies) as verifies,
        list_reverse_sort(list(acl_kw) filter (where not is_unreported and acl_kw is not null)) as reported_kw,
        list(acl_kw) filter (where is_unreported) as unreported_kw,
        list_reverse_sort(list(acl_kw) filter (where has_running_acl)) as running_kw,
        sum(hours_to_report)::bigint as hours_to_report,
        sum(hours_reported)::bigint as hours_reported
    from {{ ref('verification_spans') }}
    group by all
),

gaps as (
    select
        gaps.capability_period,
        gaps.resource_id,
        bool_or(not gaps.has_peak_hours and not gaps.is_waived) as lacks_peak_hours,
        {{ first_cause('gaps') }} as unknown_because
    from {{ ref('verification_gaps') }} as gaps
    group by all
)

select
    spans.capability_period,
    spans.resource_id,
    -- While readings can still come, a span with too few of them counts for nothing, not for zero.
    case
        when as_of() < periods.verification_closes_at
            then list_avg(list_slice(spans.running_kw, 1, periods.verified_months))
        when gaps.lacks_peak_hours is not true
            then list_avg(list_concat(list_slice(spans.reported_kw, 1, periods.verified_months), spans.unreported_kw))
    end as verified_acl_kw,
    spans.verifies,
    spans.hours_to_report,
    spans.hours_reported,
    as_of() >= periods.verification_closes_at as is_final,
    periods.verification_closes_at,
    gaps.unknown_because
from spans
left join gaps using (capability_period, resource_id)
inner join periods on spans.capability_period = periods.capability_period
order by periods.period_no, spans.resource_id
