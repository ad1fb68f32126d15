with factor_causes as (
    select gaps.month, gaps.aggregation_id, {{ first_cause('gaps') }} as cause from {{ ref('offer_gaps') }} as gaps
    group by all
),

own_causes as (
    select gaps.month, gaps.resource_id, {{ first_cause('gaps') }} as cause
    from {{ ref('enrollment_gap_quality') }} as gaps
    group by all
),

-- No charge rests on a value for which the gate holds the offer.
judged as (
    select
        ucap.*,
        case
            when not coalesce(ucap.loss_factor <= rules.loss_factor_max_fraction, false)
                then concat(
                        ucap.transmission_owner, ' ', ucap.voltage_level,
                        ' has no valid loss factor. Put it in inbox/loss_factors/'
                    )
            when not coalesce(ucap.accreditation_factor between 0 and 1, false)
                then ucap.locality || ' has no valid accreditation factor. Put it in inbox/parameters/'
            when ucap.factor not between 0 and 1
                then concat('The factor of ', ucap.resource_id, ' is not from 0 to 1. Check inbox/posted_factors/')
            when ucap.factor is null then coalesce(factor_causes.cause, ucap.resource_id || ' has no factor')
            when ucap.ucap_kw is null then coalesce(own_causes.cause, ucap.resource_id || ' has no UCAP')
        end as unknown_because
    from {{ ref('resource_ucap') }} as ucap
    left join factor_causes using (month, aggregation_id)
    left join own_causes using (month, resource_id)
    left join {{ ref('rules') }} as rules using (month)
),

-- sold_resources comes before the computed factors. With them, a report may yet prove to be above a member's UCAP.
overstated as (
    select distinct
        month,
        judged.aggregation_id
    from judged
    inner join {{ ref('sold_resources') }} as sold using (month, resource_id)
    where judged.unknown_because is null and round(sold.reported_kw, 3) > round(judged.ucap_kw, 3)
)

select
    accepted.month,
    resource_id,
    accepted.rip,
    accepted.zone,
    judged.locality,
    accepted.aggregation_id,
    accepted.capability_period,
    accepted.period_no,
    accepted.acl_basis,
    accepted.response_type,
    if(accepted.is_acl_known, accepted.acl_kw, null) as acl_kw,
    if(accepted.is_acl_known, accepted.net_acl_kw, null) as net_acl_kw,
    accepted.applicable_acl_kw,
    accepted.incremental_kw,
    accepted.shutdown_kw,
    accepted.reported_shutdown_kw,
    accepted.applied_shutdown_kw,
    accepted.declared_kw,
    accepted.spot_only,
    if(judged.unknown_because is null, judged.ucap_kw, null) as ucap_kw,
    if(judged.unknown_because is null, 1 + judged.loss_factor, null) as icap_per_kw,
    icap_per_kw * judged.accreditation_factor * judged.factor as ucap_per_kw,
    overstated.month is not null as is_report_above_ucap,
    case
        when is_report_above_ucap then 1
        when not sold.is_sold then 0
        when sold.has_partial_sales_report then {{ at_most('sold.reported_kw / judged.ucap_kw', 1) }}
        when sold.aggregation_sold_mw is null and spot_results.closes_at > as_of() then 0
        else 1
    end as sold_fraction,
    if(judged.unknown_because is null, judged.ucap_kw * sold_fraction, null) as sold_kw,
    sold.aggregation_sold_mw is not null as has_sales_rows,
    judged.unknown_because,
    coalesce(judged.unknown_because, own_causes.cause) as first_cause
from {{ ref('responders') }} as accepted
inner join judged using (month, resource_id)
inner join {{ ref('sold_resources') }} as sold using (month, resource_id)
left join own_causes using (month, resource_id)
left join overstated on accepted.month = overstated.month and accepted.aggregation_id = overstated.aggregation_id
left join {{ ref('calendar') }} as spot_results
    on spot_results.milestone = 'spot_results' and accepted.month = spot_results.subject
