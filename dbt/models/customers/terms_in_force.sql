with given as (
    select * from {{ ref('stg_customer_terms') }} as given
    where {{ is_visible('given') }}
),

-- Terms name no RIP. They end when the resource goes to another, whose contract is its own.
ends as (
    select
        enrolled.rip,
        enrolled.resource_id,
        starts.effective_month,
        min(others.month) as moved_in_month
    from (select distinct rip, resource_id from {{ ref('enrollment_status') }}) as enrolled
    inner join (select distinct resource_id, effective_month from given) as starts
        on enrolled.resource_id = starts.resource_id
    left join {{ ref('responders') }} as others
        on
            enrolled.resource_id = others.resource_id and enrolled.rip != others.rip
            and starts.effective_month <= others.month
    group by all
),

in_force as (
    select
        months.month,
        months.first_day,
        ends.rip,
        given.*
    from given
    inner join ends on given.resource_id = ends.resource_id and given.effective_month = ends.effective_month
    inner join {{ ref('months') }} as months on given.effective_month <= months.month
    where
        ends.moved_in_month is null
        or (ends.moved_in_month > given.effective_month and months.month <= ends.moved_in_month)
    qualify {{ is_latest('given', 'months.month, ends.rip, given.resource_id', 'given.effective_month') }}
),

judged as (
    select
        in_force.*,
        exists(
            select 1 from {{ ref('refused_rows') }} as refused
            where
                refused.kind = 'customer_terms'
                and refused.replaced_at is null
                and coalesce(refused.resource_id = in_force.resource_id, true)
                and coalesce(refused.first_day <= in_force.first_day, true)
        ) as is_in_doubt
    from in_force
)

select
    month,
    rip,
    resource_id,
    coalesce(customer_id, resource_id) as customer_id,
    {% for term in ['capacity_share', 'fixed_usd_per_kw_month', 'energy_share', 'charge_share'] %}
        if(is_in_doubt, null, {{ term }}) as {{ term }},
    {% endfor %}
    coalesce(scales_with_performance, false) as scales_with_performance,
    source
from judged
