-- A sum that lacks a member is null, so that it cannot pass for the whole.
with summed as (
    select
        resources.month,
        resources.aggregation_id,
        aggregations.rip,
        aggregations.zone,
        aggregations.locality,
        resources.capability_period,
        count(*) as resources,
        {% for column in ['resources.icap_kw', 'resources.ucap_kw', 'resources.declared_kw', 'acl.acl_kw'] %}
            {{ whole_sum(column) }} as {{ column.split('.')[1] }},
        {% endfor %}
        {{ whole_sum('if(resources.spot_only, resources.ucap_kw, 0)') }} as spot_only_ucap_kw
    from {{ ref('resource_ucap') }} as resources
    inner join {{ ref('acl') }} as acl using (month, resource_id)
    inner join {{ ref('aggregations') }} as aggregations
        on resources.month = aggregations.month and resources.aggregation_id = aggregations.aggregation_id
    group by all
)

select
    summed.month,
    summed.aggregation_id,
    summed.icap_kw,
    summed.ucap_kw,
    {{ offered_mw('summed.ucap_kw', 'rules') }} as offer_mw,
    summed.rip,
    summed.zone,
    summed.locality,
    summed.resources,
    summed.acl_kw,
    summed.declared_kw,
    summed.spot_only_ucap_kw,
    strikes.strike_price_usd_per_mwh,
    months.is_draft,
    summed.capability_period
from summed
inner join {{ ref('auction_months') }} as months on summed.month = months.month
left join {{ ref('rules') }} as rules on summed.month = rules.month
left join {{ ref('strike_prices') }} as strikes
    on summed.month = strikes.month and summed.aggregation_id = strikes.aggregation_id
order by summed.month, summed.aggregation_id
