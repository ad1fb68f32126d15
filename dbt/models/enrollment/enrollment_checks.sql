with enrolled as (
    {{ with_account_claims(ref('enrollment_rows')) }}
)

select
    enrolled.month,
    enrolled.resource_id,
    enrolled.resources_on_account,
    {{ rejections_by_row() }} as rejections
from enrolled
left join {{ ref('rules') }} as rules on enrolled.month = rules.month
left join {{ ref('aggregations') }} as aggregations
    on enrolled.month = aggregations.month and enrolled.aggregation_id = aggregations.aggregation_id
