-- A district with no customers leaves its share of the NYCA with nobody, and the gate reports that.
with summed as (
    select
        contributions.month,
        contributions.first_day,
        localities.locality,
        contributions.lse,
        {{ total('contributions.contribution_mw') }} as contribution_mw,
        if(upper(contributions.lse) = 'NYPA', 0, {{ total('contributions.contribution_mw') }}) as rebated_mw,
        (
            select sum(districts.peak_mw) from {{ ref('district_requirements') }} as districts
            where districts.period_no = any_value(months.period_no)
        ) as districts_mw
    from {{ ref('lse_contributions') }} as contributions
    inner join {{ ref('market_months') }} as months on contributions.month = months.month
    inner join {{ ref('localities') }} as localities
        on months.period_no = localities.period_no and list_contains(localities.zones, contributions.zone)
    group by contributions.month, contributions.first_day, localities.locality, contributions.lse
)

select
    * exclude (districts_mw, rebated_mw),
    coalesce(contribution_mw / nullif(
        if(locality = 'NYCA', districts_mw, sum(contribution_mw) over (partition by month, first_day, locality)), 0
    ), 0) as share,
    coalesce(
        rebated_mw / nullif(sum(rebated_mw) over (partition by month, first_day, locality), 0), 0
    ) as rebate_share
from summed
order by all
