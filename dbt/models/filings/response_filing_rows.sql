with hours as (
    select
        calls.event_id,
        calls.resource_id,
        calls.rip,
        calls.account_number,
        calls.zone,
        calls.aggregation_id,
        enrolled.resource_name,
        paid_hours.hour
    from {{ ref('calls') }} as calls
    inner join {{ ref('paid_hours') }} as paid_hours using (event_id, schedule_no)
    left join {{ ref('enrollment_rows') }} as enrolled
        on calls.enrollment_month = enrolled.month and calls.resource_id = enrolled.resource_id
),

doubted_readings as (
    select
        hours.event_id,
        hours.resource_id,
        hours.hour,
        min(refused.cause) as cause
    from hours
    inner join {{ ref('filing_refusals') }} as refused
        on {{ may_be_of('refused', 'hours') }} and {{ may_be_in('refused', 'hours.hour') }}
    where refused.kind in ('meter', 'responses') and coalesce(refused.event_id = hours.event_id, true)
    group by all
),

doubted_baselines as (
    select
        calls.event_id,
        calls.resource_id,
        min(refused.cause) as cause
    from {{ ref('cbl_hours') }} as used
    inner join {{ ref('calls') }} as calls on used.event_id = calls.event_id and used.resource_id = calls.resource_id
    inner join {{ ref('filing_refusals') }} as refused
        on {{ may_be_of('refused', 'calls') }} and {{ may_be_in('refused', 'used.hour') }}
    where refused.kind = 'meter'
    group by all
),

-- Beside a generator's figures the metered load is the site's whole load, as it is in inbox/responses/.
filed as (
    select
        event_id,
        resource_id,
        hour,
        hours.rip,
        hours.resource_name,
        hours.account_number,
        hours.zone,
        hours.aggregation_id,
        found.load_channel is not null or found.hour is null as needs_load,
        found.needs_generator_cbl is true as needs_generator,
        coalesce(
            readings.cause,
            if(found.net_kw is null and hour <= dropouts.last_hour, dropouts.cause || '. ' || dropouts.remedy, null),
            baselines.cause
        ) as doubt,
        if(needs_generator and readings.cause is null, found.generator_kw, null) as filed_generator_kw,
        if(needs_generator and baselines.cause is null, found.generator_cbl_kw, null) as filed_generator_cbl_kw,
        if(baselines.cause is null, found.cbl_kw, null) as filed_cbl_kw,
        case
            when readings.cause is not null then null
            when coalesce(filed_generator_kw, filed_generator_cbl_kw) is null then found.net_kw
            else coalesce(found.load_kw, found.net_kw + found.generator_kw)
        end as metered_kw
    from hours
    left join {{ ref('energy_reductions') }} as found using (event_id, resource_id, hour)
    left join doubted_readings as readings using (event_id, resource_id, hour)
    left join doubted_baselines as baselines using (event_id, resource_id)
    left join (select * from {{ ref('dropouts') }} where not is_waived) as dropouts using (event_id, resource_id)
)

select
    event_id as subject,
    rip,
    resource_id,
    true as is_filed,
    nullif(concat_ws(
        ', ',
        if(needs_load and metered_kw is null, 'metered load', null),
        if(needs_generator and filed_generator_kw is null, 'generator output', null),
        if(needs_load and filed_cbl_kw is null, 'CBL', null),
        if(needs_generator and filed_generator_cbl_kw is null, 'generator CBL', null)
    ), '') || ' unknown. ' || coalesce(doubt, 'Add the readings to inbox/meter/ or inbox/responses/') as problem,
    null::varchar as note,
    resource_name,
    account_number,
    zone,
    aggregation_id,
    event_id,
    hour,
    metered_kw,
    filed_generator_kw as generator_kw,
    filed_cbl_kw as cbl_kw,
    filed_generator_cbl_kw as generator_cbl_kw
from filed
