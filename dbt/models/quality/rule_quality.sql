with needed as (
    select
        months.month,
        shipped.name,
        shipped.locality
    from {{ ref('auction_months') }} as months
    cross join (select distinct name, locality from {{ ref('rule_values') }} where locality is null) as shipped
    union all
    select distinct
        month,
        'accreditation_factor' as name,
        locality
    from {{ ref('aggregation_ucap') }}
)

select
    needed.*,
    months.capability_period,
    in_force.value,
    in_force.is_confirmed,
    in_force.source
from needed
inner join {{ ref('auction_months') }} as months on needed.month = months.month
left join {{ ref('rules_in_force') }} as in_force
    on
        needed.month = in_force.month
        and needed.name = in_force.name
        and needed.locality is not distinct from in_force.locality
