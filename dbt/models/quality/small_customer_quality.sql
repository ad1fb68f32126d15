select
    accepted.month,
    sum(accepted.declared_kw order by accepted.resource_id) as declared_kw,
    any_value(rules.small_customer_scr_max_kw) as small_customer_scr_max_kw
from {{ ref('accepted_scrs') }} as accepted
inner join {{ ref('rules') }} as rules on accepted.month = rules.month
where accepted.small_customer_aggregation
group by accepted.month
