with enrolled as (
    select
        accepted.capability_period,
        accepted.resource_id,
        if(accepted.acl_basis = 'provisional', 'provisional', 'incremental') as verifies,
        if(accepted.acl_basis = 'provisional', accepted.capability_period, accepted.month) as span,
        arg_max(accepted.zone, accepted.month) as zone,
        arg_max(accepted.rip, accepted.month) as rip,
        max(accepted.provisional_acl_kw) as provisional_acl_kw,
        max(rules.acl_hour_count) as acl_hour_count
    from {{ ref('accepted_scrs') }} as accepted
    inner join {{ ref('rules') }} as rules on accepted.month = rules.month
    where accepted.acl_basis = 'provisional' or accepted.incremental_kw > 0
    group by all
),

judged as (
    select *, {{ is_missed('verification', 'enrolled.capability_period', 'enrolled.rip') }} as is_missed from enrolled
)

select
    enrolled.capability_period,
    enrolled.resource_id,
    enrolled.span,
    enrolled.verifies,
    count(hours.hour) as hours_to_report,
    count(hours.net_kw) as hours_reported,
    enrolled.is_missed or (hours_to_report > 0 and hours_reported = 0) as is_unreported,
    not is_unreported
    and (enrolled.verifies != 'provisional' or hours_to_report >= any_value(enrolled.acl_hour_count))
        as rests_on_readings,
    case
        when is_unreported then 0
        when rests_on_readings then {{ mean_of_highest('hours.value_kw', 'enrolled.acl_hour_count') }}
        else any_value(enrolled.provisional_acl_kw)
    end as acl_kw,
    enrolled.is_missed or hours_reported >= any_value(enrolled.acl_hour_count) as has_running_acl,
    any_value(enrolled.zone) as zone,
    enrolled.is_missed
from judged as enrolled
left join {{ ref('verification_hours') }} as hours using (span, resource_id)
group by enrolled.capability_period, enrolled.resource_id, enrolled.span, enrolled.verifies, enrolled.is_missed
