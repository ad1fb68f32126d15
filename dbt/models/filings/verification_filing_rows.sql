with spans as (
    select
        spans.*,
        enrolled.rip,
        enrolled.resource_name,
        enrolled.account_number,
        enrolled.aggregation_id,
        coverage.peak_hours_found = coverage.peak_hour_count and coverage.load_gap_hours = 0 as has_peak_hours
    from {{ ref('verification_spans') }} as spans
    inner join {{ ref('accepted_scrs') }} as enrolled
        on spans.resource_id = enrolled.resource_id and spans.span in (enrolled.month, enrolled.capability_period)
    left join {{ ref('peak_hour_spans') }} as coverage on spans.span = coverage.span and spans.zone = coverage.zone
    qualify enrolled.month = max(enrolled.month) over (partition by spans.resource_id, spans.span)
),

doubted as (
    select
        spans.resource_id,
        spans.span,
        min(refused.cause) as cause
    from spans
    inner join
        {{ ref('verification_hours') }} as hours
        on spans.resource_id = hours.resource_id and spans.span = hours.span
    inner join {{ ref('filing_refusals') }} as refused
        on {{ may_be_of('refused', 'spans') }} and {{ may_be_in('refused', 'hours.hour') }}
    where refused.kind = 'meter'
    group by all
),

judged as (
    select
        spans.*,
        case
            when spans.has_peak_hours is not true
                then concat(
                        'the peak hours of ', spans.span, ' are not all known. ',
                        'Put NYISO''s posted hours in inbox/peak_hours/'
                    )
            when spans.hours_reported < spans.hours_to_report
                then concat(
                        spans.hours_to_report - spans.hours_reported, ' peak hours of ', spans.span,
                        ' have no reading. Add the readings to inbox/meter/'
                    )
            when spans.hours_to_report = 0 and spans.verifies = 'incremental' then spans.span || ' has not ended'
            else doubted.cause
        end as problem
    from spans
    left join doubted using (resource_id, span)
)

select
    judged.capability_period as subject,
    judged.rip,
    resource_id,
    judged.problem is null and hours.hour is not null as is_filed,
    judged.problem,
    if(hours.hour is null and judged.problem is null, 'its meter was installed after the last peak hour', null) as note,
    judged.resource_name,
    judged.account_number,
    judged.zone,
    judged.aggregation_id,
    judged.verifies,
    span,
    hours.hour,
    hours.net_kw as metered_kw
from judged
left join {{ ref('verification_hours') }} as hours using (resource_id, span)
