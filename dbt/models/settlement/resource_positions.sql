select
    month,
    resource_id,
    accepted.rip,
    accepted.zone,
    ucap.locality,
    accepted.aggregation_id,
    accepted.capability_period,
    accepted.period_no,
    accepted.acl_basis,
    accepted.acl_kw,
    accepted.net_acl_kw,
    accepted.incremental_kw,
    accepted.shutdown_kw,
    accepted.declared_kw,
    ucap.ucap_kw,
    (1 + ucap.loss_factor) * ucap.accreditation_factor * ucap.factor as ucap_per_kw,
    case
        when not sold.is_sold then 0
        when sold.has_partial_sales_report then least(sold.reported_kw / ucap.ucap_kw, 1)
        when sold.aggregation_sold_mw is null and spot_results.closes_at > as_of() then 0
        else 1
    end as sold_fraction,
    sold.aggregation_sold_mw is not null as has_sales_rows
from {{ ref('accepted_scrs') }} as accepted
inner join {{ ref('resource_ucap') }} as ucap using (month, resource_id)
inner join {{ ref('sold_resources') }} as sold using (month, resource_id)
left join {{ ref('calendar') }} as spot_results
    on spot_results.milestone = 'spot_results' and accepted.month = spot_results.subject
