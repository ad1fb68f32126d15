with supplied_rules as (
    {{ latest(ref('stg_parameters'), 'name, locality, effective_from') }}
),

posted_hours as (
    {{ latest(ref('stg_peak_hours'), 'zone, hour, scope') }}
)

select
    posted.month,
    posted.capability_period,
    coalesce(posted.id, 'program') as subject,
    posted.source || case posted.level
        when 'aggregation' then ' is the factor of no aggregation that has accepted members with history then'
        when 'rip' then ' is the factor of no RIP that has accepted SCRs then'
        else ' is for a time with no accepted SCRs'
    end as unused_because
from {{ ref('posted_factors') }} as posted
where not exists (
        select 1 from {{ ref('resource_ucap') }} as ucap
        where
            ucap.capability_period = posted.capability_period
            and coalesce(posted.month, ucap.month) = ucap.month
            and case posted.level
                when 'aggregation' then ucap.factor_basis = 'aggregation' and ucap.aggregation_id = posted.id
                when 'rip' then ucap.rip = posted.id
                else true
            end
    )
union all
select null, null, concat(supplied.milestone, ' ', supplied.subject), supplied.source || ' is on no calendar here'
from {{ ref('supplied_dates') }} as supplied
anti join {{ ref('milestones') }} using (milestone, subject)
union all
select null, null, supplied_rules.name, supplied_rules.source || ' is in force on the first day of no month here'
from supplied_rules
where not exists (
        select 1 from {{ ref('rules_in_force') }} as in_force
        where in_force.is_supplied and ends_with(in_force.source, supplied_rules.source)
    )
union all
select null, null, 'zone ' || zone, {{ first_line() }} || ' is a peak hour that is still to come'
from posted_hours
where hour >= as_of()
group by zone, file_name
