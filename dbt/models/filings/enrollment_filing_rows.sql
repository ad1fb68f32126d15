-- A supplied ACL rests on no reading of ours, but NYISO still asks for the loads.
with supplied as (
    select
        enrolled.month,
        enrolled.resource_id,
        enrolled.account_number,
        enrolled.has_generator,
        months.enrollment_cutoff as cutoff,
        peak_hours.hour
    from {{ ref('enrollment_rows') }} as enrolled
    inner join {{ ref('auction_months') }} as months on enrolled.month = months.month
    inner join {{ ref('peak_hours') }} as peak_hours
        on enrolled.period_no - 2 = peak_hours.period_no and enrolled.zone = peak_hours.zone
    where enrolled.acl_basis = 'supplied'
),

readings as (
    select month, resource_id, hour, net_kw from {{ ref('peak_hour_readings') }}
    union all
    select month, resource_id, hour, net_kw from ({{ with_readings('supplied', with_source=false) }})
),

loads as (
    select
        month,
        resource_id,
        list_sort(list({ 'hour': hour, 'kw': net_kw })) as peak_loads,
        count(net_kw) = count(*) as is_whole
    from readings
    group by all
),

refused as (
    select distinct
        reach.month,
        reach.aggregation_id,
        reach.rip,
        refusals.kind,
        refusals.resource_id,
        refusals.account_number,
        refusals.cause
    from {{ ref('refusal_reach') }} as reach
    inner join {{ ref('filing_refusals') }} as refusals on reach.refusal_no = refusals.refusal_no
    inner join {{ ref('auction_months') }} as months on reach.month = months.month
    -- A refusal also reaches the factors of a year later, on which no enrollment rests.
    where case refusals.kind
            when 'enrollments' then coalesce({{ period_no('refusals.first_day') }} = months.period_no, true)
            when 'meter'
                then reach.is_offer and coalesce(
                        refusals.hour in (
                            select peak.hour from {{ ref('peak_hours') }} as peak
                            where peak.period_no = months.period_no - 2
                        ),
                        true
                    )
            else reach.is_offer and refusals.kind in ('peak_hours', 'zone_load', 'aggregation_moves')
        end
),

doubted as (
    select
        enrolled.month,
        enrolled.resource_id,
        refused.cause
    from {{ ref('enrollment_rows') }} as enrolled
    inner join refused
        on enrolled.month = refused.month and {{ may_be_of('refused', 'enrolled') }}
            and enrolled.aggregation_id is not distinct from refused.aggregation_id
),

-- Anyone can enroll any ID or account, so a claim that fails does not get the loads of another RIP's site.
claimed as (
    select
        month,
        resource_id,
        rip,
        status,
        unnest(['site ' || resource_id, 'account ' || account_number]) as claim
    from {{ ref('enrollment_status') }}
),

taken as (
    select
        claims.month,
        claims.resource_id,
        concat('it is ', claims.status, ', and the site or its account was last accepted for another RIP') as cause
    from claimed as claims
    inner join claimed as accepted on claims.claim = accepted.claim
    where claims.status in ('rejected', 'denied') and accepted.status = 'accepted' and claims.month >= accepted.month
    group by claims.month, claims.resource_id, claims.rip, claims.status
    having arg_max(accepted.rip, (accepted.month, accepted.resource_id)) != claims.rip
),

-- A request for existing ACL data goes without subscribed values, which follow on its approval.
statuses as (
    select
        *,
        use_existing_acl and status != 'accepted' as is_request
    from {{ ref('enrollment_status') }}
),

gaps as (
    select
        gaps.month,
        gaps.resource_id,
        gaps.cause || '. ' || gaps.remedy as cause
    from {{ ref('enrollment_gaps') }} as gaps
    inner join statuses as enrolled using (month, resource_id)
    where not gaps.is_waived and not if(gaps.unknown_figure = 'acl', enrolled.use_existing_acl, enrolled.is_request)
    union all
    select * from doubted
    union all
    select * from taken
    union all
    select
        found.month,
        found.subject,
        concat('its ACL has jumped, and the gate holds it. If it is right: ucap waive ', found.finding_id)
    from {{ source('gate', 'findings') }} as found
    where found.code = 'acl_jump' and found.is_holding
),

causes as (
    select month, resource_id, min(cause) as problem from gaps
    group by all
),

-- Of two RIPs that claim a resource from one month, only one has a row in enrollment_status.
outclaimed as (
    select
        enrolled.month,
        claims.rip,
        claims.resource_id
    from {{ ref('enrollment_rows') }} as enrolled
    inner join {{ ref('auction_months') }} as months on enrolled.month = months.month
    inner join {{ ref('stg_enrollments') }} as claims
        on enrolled.resource_id = claims.resource_id and enrolled.effective_month = claims.effective_month
    where enrolled.has_rival_row and enrolled.rip != claims.rip
        and {{ is_visible('claims', 'months.enrollment_cutoff') }}
    qualify {{ is_latest('claims', 'enrolled.month, claims.resource_id, claims.rip, claims.program') }}
        and claims.status != 'separated'
),

given as (
    select source, address, city, zip_code, compliance_question from {{ ref('stg_enrollments') }}
    qualify row_number() over (partition by source order by arrived_at) = 1
)

select
    month as subject,
    enrolled.rip,
    resource_id,
    causes.problem is null as is_filed,
    causes.problem,
    nullif(concat_ws(
        '; ',
        case
            when enrolled.status = 'accepted' or taken.cause is not null then null
            when enrolled.nyiso_status is not null then enrolled.reasons
            when enrolled.status = 'rejected' then 'NYISO may reject it: ' || enrolled.reasons
            else concat('it is ', enrolled.status, ': ', enrolled.reasons)
        end,
        case
            when enrolled.is_request then 'its subscribed values follow when the request is approved'
            when enrolled.use_existing_acl or loads.is_whole or enrolled.acl_basis = 'provisional' then null
            when enrolled.acl_basis = 'computed' then 'a waiver lets it go with blank peak hours'
            when enrolled.acl_basis = 'supplied' then 'its ACL is supplied, and its peak-hour loads are not all known'
        end
    ), '') as note,
    nullif(concat_ws(
        ', ',
        {% for column, heading in [
            ('enrolled.resource_name', 'Resource Name'), ('given.address', 'Resource Address'),
            ('given.city', 'Resource City'), ('given.zip_code', 'Resource Zip Code'),
        ] %}
            if({{ column }} is null, '{{ heading }}', null),
        {% endfor %}
        if(enrolled.response_type != 'C' and enrolled.generator_type is null, 'Generator Type ID', null),
        if(
            enrolled.response_type != 'C' and enrolled.generator_nameplate_kw is null,
            'Generator Name Plate Rating',
            null
        ),
        if(given.compliance_question is null, 'Compliance Question', null)
    ), '') as blank_fields,
    month as effective_month,
    enrolled.program,
    enrolled.resource_name,
    enrolled.transmission_owner,
    enrolled.account_number,
    enrolled.zone,
    enrolled.sub_load_pocket,
    given.address,
    given.city,
    given.zip_code,
    enrolled.voltage_level,
    enrolled.generator_type,
    enrolled.generator_nameplate_kw,
    enrolled.cbl_method,
    given.compliance_question,
    enrolled.aggregation_id,
    enrolled.response_type,
    if(enrolled.is_request, null, enrolled.subscribed_load_kw) as subscribed_load_kw,
    if(enrolled.is_request, null, enrolled.subscribed_generation_kw) as subscribed_generation_kw,
    enrolled.shutdown_kw,
    enrolled.incremental_kw,
    enrolled.provisional_acl_kw is not null as is_provisional,
    enrolled.provisional_acl_kw,
    enrolled.supplied_acl_kw as acl_kw,
    enrolled.use_existing_acl,
    enrolled.meter_installed_on,
    enrolled.spot_only,
    enrolled.small_customer_aggregation,
    enrolled.nyiso_status,
    enrolled.has_history,
    if(taken.cause is null and (loads.is_whole or enrolled.acl_basis = 'computed'), loads.peak_loads, null)
        as peak_loads
from statuses as enrolled
left join loads using (month, resource_id)
left join causes using (month, resource_id)
left join taken using (month, resource_id)
left join given on enrolled.source = given.source
union all by name
select
    refused.month as subject,
    refused.rip,
    refused.resource_id,
    false as is_filed,
    min(refused.cause) as problem
from refused
anti join {{ ref('enrollment_rows') }} as enrolled
    on refused.month = enrolled.month and refused.resource_id = enrolled.resource_id
where refused.kind = 'enrollments'
group by all
union all by name
select
    month as subject,
    rip,
    resource_id,
    false as is_filed,
    'another RIP enrolls it from the same month. Take out or separate one of the rows' as problem
from outclaimed
