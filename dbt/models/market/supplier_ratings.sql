with output as (
    select
        hours.period_no,
        hours.supplier_id,
        hours.type,
        count(hours.mw) as hours_read,
        count(*) as hours_found,
        {{ total('hours.mw') }} / count(*) as mean_output_mw,
        {{ mean_of_highest('hours.mw', 'rules.host_load_hours') }} as highest_mean_mw
    from {{ ref('output_hours') }} as hours
    inner join {{ ref('market_months') }} as months
        on hours.period_no = months.period_no and months.month = months.first_month
    inner join {{ ref('market_rules') }} as rules on months.month = rules.month
    group by all
),

forecasts as (
    select
        supplier_id,
        month,
        capacity_mw + purchases_mw + load_management_mw
        - peak_load_mw - sales_mw - losses_mw - maintenance_mw - reserve_mw as net_projected_mw,
        source
    from {{ given('control_area_forecasts', 'supplier_id, month') }}
),

gathered as (
    select
        suppliers.* exclude (eford, accreditation_factor),
        coalesce(zones.locality, 'ROS') as factor_locality,
        -- A supplier's own factor ends with the capability year in which its row takes effect.
        suppliers.accreditation_factor is not null
        and {{ period_no(first_day('suppliers.effective_month')) }} // 2 = suppliers.period_no // 2 as has_own_factor,
        if(has_own_factor, suppliers.accreditation_factor, factors.value) as accreditation_factor,
        if(has_own_factor, suppliers.source, factors.source) as accreditation_source,
        efords.eford,
        efords.missing_months,
        output.hours_read,
        case
            when suppliers.type = 'behind_the_meter' then rules.host_load_peak_hours
            when not suppliers.is_rated_by_output then null
            when suppliers.type = 'run_of_river' then rules.run_of_river_hours * rules.run_of_river_periods
            else output.hours_found
        end::bigint as hours_needed,
        if(suppliers.is_rated_by_output, output.mean_output_mw, null) as mean_output_mw,
        if(
            output.hours_read = hours_needed,
            output.highest_mean_mw * suppliers.host_load_factor,
            suppliers.host_load_mw
        ) as coincident_host_load_mw,
        nyca.requirement_fraction,
        nyca.eford as nyca_eford,
        if(suppliers.type = 'behind_the_meter', coincident_host_load_mw * nyca.requirement_fraction, 0)
            as adjusted_host_load_mw,
        case
            when suppliers.type = 'control_area' then forecasts.net_projected_mw
            when suppliers.is_rated_by_output then coalesce(suppliers.dmnc_mw, output.mean_output_mw)
            else suppliers.dmnc_mw
        end as capability_mw,
        coalesce(forecasts.source, suppliers.dmnc_source) as capability_source
    from {{ ref('supplier_months') }} as suppliers
    inner join {{ ref('market_rules') }} as rules using (month)
    left join {{ ref('supplier_efords') }} as efords using (month, supplier_id)
    left join forecasts using (month, supplier_id)
    left join output using (period_no, supplier_id, type)
    inner join {{ ref('locality_requirements') }} as nyca
        on suppliers.period_no = nyca.period_no and nyca.locality = 'NYCA'
    left join {{ ref('zones') }} as zones on zones.zone = coalesce(suppliers.udr_zone, suppliers.zone)
    left join {{ ref('market_factors') }} as factors
        on
            suppliers.month = factors.month
            and factors.name = suppliers.type || '_accreditation_factor'
            and factors.locality = coalesce(zones.locality, 'ROS')
)

-- With no host load, Adjusted DMGC and Net-UCAP (MST 5.12.6) come down to an ordinary generator's DMNC and UCAP.
-- `least` passes over a null: a blank limit is none, and what else is missing is named in lacks.
select
    *,
    case
        when is_rated_by_output and mean_output_mw is null then 'output in the hours that rate it'
        when capability_mw is null and type = 'control_area' then 'a forecast for the month'
        when capability_mw is null and type = 'energy_limited' then 'a DMNC test of enough hours'
        when capability_mw is null then 'a DMNC test'
        when not is_rated_by_output and eford is null then 'a class_eford for the months before its service'
        when adjusted_host_load_mw is null then 'host load in every peak hour, or a forecast of it'
        when type = 'behind_the_meter' and nyca_eford is null then 'the EFORd of the NYCA'
        when accreditation_factor is null
            then concat(type, '_accreditation_factor for ', factor_locality, ', from 0 to 1, in inbox/parameters/')
    end as lacks,
    -- With no test or forecast a supplier has not qualified (2003 ICAP Manual 4.2 and 4.4.3).
    capability_mw is null and not is_rated_by_output as is_unqualified,
    least(capability_mw, adjusted_host_load_mw + least(injection_limit_mw, cris_mw)) as limited_mw,
    if(capability_mw is null, null, {{ not_negative('limited_mw - adjusted_host_load_mw') }}) as icap_mw,
    accreditation_factor * case
        when lacks is not null then null
        when is_rated_by_output then greatest(least(mean_output_mw, icap_mw), 0)
        else
            greatest(
                least(limited_mw * (1 - eford) - adjusted_host_load_mw * (1 - coalesce(nyca_eford, 0)), icap_mw), 0
            )
    end as ucap_mw
from gathered
order by month, supplier_id
