{{ config(materialized='view') }}

with carried as (
    select *, effective_month as month from {{ ref('carried_enrollments') }}
),

scrs as (
    select * from carried
    where program = 'SCR'
),

advice as (
    {{ advised_values('scrs') }}
),

-- The cells that no rule changes are as they were typed.
typed as (
    select * from {{ ref('stg_enrollments') }}
    qualify row_number() over (partition by source, resource_id order by file_no desc) = 1
)

select
    carried.capability_period,
    carried.from_month,
    carried.resource_id,
    typed.resource_name,
    case
        when carried.status = 'rejected' then 'REJECTED: ' || carried.reasons
        when carried.status = 'pending' then 'NEEDS APPROVAL: ' || carried.reasons
        when carried.declared_kw is null then 'HELD: a subscribed value is blank'
        when carried.program = 'SCR' and carried.acl_kw is null then 'HELD: it has no ACL yet'
    end as info_problem,
    typed.subscribed_load_kw,
    typed.subscribed_generation_kw,
    advice.advised_kw as info_advised_kw,
    round(carried.net_acl_kw, 1) as info_new_acl_kw,
    round(carried.from_acl_kw, 1) as info_old_acl_kw,
    advice.past_calls as info_past_calls,
    nullif(array_to_string({{ reasons([
        (
            "carried.program = 'SCR' and not carried.has_peak_hours",
            "'The peak hours of ', carried.like_period, ' are not all in. Put them in inbox/peak_hours/'"
        ),
        (
            'carried.has_peak_hours and carried.missing_hours > 0',
            "carried.missing_hours, ' peak hours of ', carried.like_period, ' have no reading. Add them to inbox/meter/'"
        ),
        ("carried.acl_basis = 'supplied'", "'acl_kw is the old one. Type the new one over it'"),
        ("carried.acl_basis = 'provisional'", "'provisional_acl_kw is the old one. Check that it suits this season'"),
        (
            "carried.acl_basis = 'computed' and (typed.acl_kw is not null or typed.provisional_acl_kw > 0)",
            "'The readings now give its ACL, so the typed one is left out'"
        ),
        (
            'carried.from_incremental_kw > 0',
            "'Its incremental ACL of ', " ~ shown('carried.from_incremental_kw') ~ ", ' kW is left out'"
        ),
        ('carried.shutdown_kw > 0', "'shutdown_kw is from its report in inbox/load_changes/'"),
        (
            'carried.from_shutdown_kw > 0 and carried.shutdown_kw = 0',
            "'Its shutdown of ', " ~ shown('carried.from_shutdown_kw') ~ ", ' kW is left out'"
        ),
    ]) }}, '. '), '') as info_remarks,
    carried.rip,
    carried.program,
    carried.effective_month,
    carried.zone,
    carried.aggregation_id,
    carried.response_type,
    carried.transmission_owner,
    typed.account_number,
    carried.voltage_level,
    carried.supplied_acl_kw as acl_kw,
    carried.provisional_acl_kw,
    typed.meter_installed_on,
    null::double as incremental_kw,
    nullif(carried.shutdown_kw, 0) as shutdown_kw,
    carried.has_history,
    typed.spot_only,
    typed.sub_load_pocket,
    typed.cbl_method,
    typed.generator_type,
    typed.generator_nameplate_kw,
    typed.small_customer_aggregation,
    typed.address,
    typed.city,
    typed.zip_code,
    typed.compliance_question
from carried
inner join typed on carried.source = typed.source and carried.resource_id = typed.resource_id
left join advice on carried.month = advice.month and carried.resource_id = advice.resource_id
order by carried.period_no, carried.rip, carried.aggregation_id, carried.resource_id
