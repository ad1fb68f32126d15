with called as (
    select distinct
        period_no,
        unnest(zones) as zone
    from {{ ref('events') }}
)

select
    accepted.month,
    accepted.aggregation_id,
    accepted.capability_period,
    accepted.zone,
    coverage.capability_period as like_period,
    coverage.basis,
    {{ first_few('accepted.resource_id') }} as resources
from {{ ref('accepted_scrs') }} as accepted
inner join {{ ref('peak_hour_coverage') }} as coverage
    on accepted.period_no - 2 = coverage.period_no and accepted.zone = coverage.zone
semi join called on coverage.period_no = called.period_no and coverage.zone = called.zone
where accepted.acl_basis = 'computed' and coverage.basis is not null
group by all
