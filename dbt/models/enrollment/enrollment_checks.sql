-- A claim on the account that NYISO has turned down is no claim.
with enrolled as (
    select
        *,
        min(rip) over account != max(rip) over account as has_two_rips,
        min(program) over account != max(program) over account as has_both_programs,
        count(*) over account as resources_on_account
    from {{ ref('enrollment_rows') }}
    window account as (partition by month, transmission_owner, account_number, is_refused)
)

select
    enrolled.month,
    enrolled.resource_id,
    enrolled.resources_on_account,
    {{ reasons([
        (
            "subscribed_generation_kw > generator_nameplate_kw",
            "'Subscribed generation is above the nameplate of ', " ~ shown('generator_nameplate_kw') ~ ", ' kW'"
        ),
        (
            "subscribed_generation_kw > 0 and generator_nameplate_kw < rules.nameplate_min_kw",
            "'The nameplate is under ', " ~ shown('rules.nameplate_min_kw') ~ ", ' kW'"
        ),
        ("response_type = 'C' and subscribed_generation_kw > 0", "'Response type C cannot subscribe generation'"),
        ("response_type = 'G' and subscribed_load_kw > 0", "'Response type G cannot subscribe load'"),
        ("has_two_rips", "'Account ', account_number, ' is enrolled by two RIPs'"),
        ("has_both_programs", "'Account ', account_number, ' is enrolled in both SCR and EDRP'"),
        ("has_rival_row", "'It has rows from two RIPs, or for both programs, from ', effective_month"),
        (
            "enrolled.zone != aggregations.zone",
            "'Aggregation ', enrolled.aggregation_id, ' is in zone ', aggregations.zone"
        ),
        (
            "enrolled.rip != aggregations.rip",
            "'Aggregation ', enrolled.aggregation_id, ' belongs to another RIP'"
        ),
        (
            "small_customer_aggregation and program = 'EDRP' and declared_kw < rules.small_customer_edrp_min_kw",
            "'A small customer aggregation in EDRP needs ', " ~ shown('rules.small_customer_edrp_min_kw') ~ ", ' kW'"
        ),
        ("acl_basis = 'provisional' and meter_installed_on is null", "'A provisional ACL needs meter_installed_on'"),
    ]) }} as rejections
from enrolled
left join {{ ref('rules') }} as rules on enrolled.month = rules.month
left join {{ ref('aggregations') }} as aggregations
    on enrolled.month = aggregations.month and enrolled.aggregation_id = aggregations.aggregation_id
