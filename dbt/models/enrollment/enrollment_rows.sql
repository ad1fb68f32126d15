with counting as (
    select
        months.month,
        months.period_no,
        months.capability_period,
        months.enrollment_closes_at,
        enrollments.*,
        (enrollments.nyiso_status in ('denied', 'rejected')) is true as is_refused
    from {{ ref('auction_months') }} as months
    inner join {{ ref('stg_enrollments') }} as enrollments
        on
            months.period_no = {{ period_no(first_day('enrollments.effective_month')) }}
            and months.month >= enrollments.effective_month
    where {{ is_visible('enrollments', 'months.enrollment_cutoff') }}
    qualify {{ is_latest('enrollments', 'months.month, resource_id, rip, program, effective_month') }}
),

-- A separation ends only its own RIP's enrollment in its own program. So does a row that NYISO turned down.
standing as (
    select * from counting
    qualify
        status != 'separated'
        and effective_month = max(effective_month) over (partition by month, resource_id, rip, program)
        and effective_month >= coalesce(
            max(effective_month) filter (where status != 'separated' and not is_refused)
                over (partition by month, resource_id),
            effective_month
        )
),

-- Two rows are left where two RIPs, or both programs, claim a resource from the same month, or NYISO turned one
-- of the claims down.
in_force as (
    select
        *,
        coalesce(subscribed_load_kw, if(response_type = 'G', 0, null)) as load_kw,
        coalesce(subscribed_generation_kw, if(response_type = 'C', 0, null)) as generation_kw,
        count(*) filter (where not is_refused) over (partition by month, resource_id) > 1 as has_rival_row,
        count(*) filter (where is_refused) over (partition by month, resource_id) - is_refused::integer
            as refused_rival_rows
    from standing
    qualify
        row_number() over (
            partition by month, resource_id
            order by
                (nyiso_status = 'accepted') is true desc, is_refused asc, effective_month desc, program desc, rip asc
        ) = 1
),

moves as (
    select
        months.month,
        moved.resource_id,
        moved.month as moved_from_month,
        moved.aggregation_id,
        moved.source
    from {{ ref('auction_months') }} as months
    inner join {{ ref('stg_aggregation_moves') }} as moved on months.month >= moved.month
    where {{ is_visible('moved', 'months.management_cutoff') }}
    qualify {{ is_latest('moved', 'months.month, moved.resource_id', 'moved.month') }}
)

select
    in_force.month,
    in_force.resource_id,
    in_force.resource_name,
    in_force.rip,
    in_force.program,
    in_force.zone,
    in_force.sub_load_pocket,
    in_force.transmission_owner,
    in_force.account_number,
    in_force.voltage_level,
    if(in_force.program = 'SCR', coalesce(moves.aggregation_id, in_force.aggregation_id), null) as aggregation_id,
    in_force.response_type,
    in_force.cbl_method,
    in_force.generator_type,
    nullif(in_force.generator_nameplate_kw, 0) as generator_nameplate_kw,
    in_force.response_type != 'C' or coalesce(in_force.generator_nameplate_kw > 0, false) as has_generator,
    in_force.load_kw as subscribed_load_kw,
    in_force.generation_kw as subscribed_generation_kw,
    in_force.load_kw + in_force.generation_kw as declared_kw,
    case
        when in_force.program != 'SCR' then null
        when in_force.provisional_acl_kw > 0 then 'provisional'
        when in_force.acl_kw is not null then 'supplied'
        else 'computed'
    end as acl_basis,
    in_force.acl_kw as supplied_acl_kw,
    nullif(in_force.provisional_acl_kw, 0) as provisional_acl_kw,
    in_force.meter_installed_on,
    if(in_force.program = 'SCR', coalesce(in_force.incremental_kw, 0), 0) as incremental_kw,
    coalesce(in_force.shutdown_kw, 0) as shutdown_kw,
    in_force.spot_only,
    coalesce(in_force.small_customer_aggregation, false) as small_customer_aggregation,
    in_force.use_existing_acl and in_force.program = 'SCR' as use_existing_acl,
    nullif(concat_ws(', ', in_force.address, in_force.city, in_force.zip_code), '') as address,
    in_force.has_rival_row,
    in_force.refused_rival_rows,
    in_force.nyiso_status,
    in_force.is_refused,
    in_force.has_history,
    -- A row that counts only as history was with NYISO when the month's enrollment closed.
    least({{ known_at('in_force') }}, in_force.enrollment_closes_at) as known_at,
    in_force.effective_month,
    in_force.capability_period,
    in_force.period_no,
    in_force.source,
    moves.source as move_source
from in_force
left join moves
    on
        in_force.month = moves.month
        and in_force.resource_id = moves.resource_id
        and in_force.effective_month <= moves.moved_from_month
order by in_force.month, in_force.resource_id
