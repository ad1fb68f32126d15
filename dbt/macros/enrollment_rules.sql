{#- The enrollment rules. `enrollment_checks` and `enrollment_status` apply them, and `carried_enrollments` a period ahead. -#}

{#- A list of the texts whose conditions hold. -#}
{% macro reasons(rules) -%}
    list_filter([
        {%- for condition, text in rules %}
        case when {{ condition }} then concat({{ text }}) end{{ ',' if not loop.last }}
        {%- endfor %}
    ], lambda reason: reason is not null)
{%- endmacro %}


{#- What a resource's earlier months (`past`) mean for this one (`this`). Aggregates over the pair. -#}
{% macro enrollment_history() -%}
    {%- set accepted = "past.status = 'accepted'" -%}
    {%- set scr = accepted ~ " and past.program = 'SCR'" -%}
    {%- set in_period = scr ~ " and past.period_no = this.period_no" -%}
    {%- set in_like_period = scr ~ " and past.period_no = this.period_no - 2" -%}
    {%- set in_season = scr ~ " and past.period_no < this.period_no and (this.period_no - past.period_no) % 2 = 0" -%}
    arg_max(past.monitored, past.month) filter (where {{ accepted }}) as last_monitored,
    arg_max(past.cbl_method, past.month) filter (
        where {{ accepted }} and past.period_no = this.period_no and past.rip = this.rip
    ) as period_cbl_method,
    min(past.month) filter (where {{ in_period }}) as first_accepted_month,
    arg_max(past.known_acl_kw, past.month) filter (where {{ in_period }} and past.acl_basis = 'computed') as period_acl_kw,
    max(past.declared_kw) filter (where {{ in_period }}) as period_declared_kw,
    max(coalesce(past.provisional_acl_kw, 0)) filter (where {{ in_period }} and past.rip = this.rip) as period_provisional_kw,
    max(past.incremental_kw) filter (where {{ in_period }} and past.incremental_kw > 0) as period_incremental_kw,
    max(past.rip) filter (
        where {{ in_period }} and past.rip != this.rip and (past.acl_basis = 'provisional' or past.incremental_kw > 0)
    ) as holding_rip,
    max(past.declared_kw) filter (where {{ in_like_period }}) as like_declared_kw,
    max(past.hours_to_report) filter (where {{ in_like_period }} and past.acl_basis = 'provisional') as like_hours_to_report,
    bool_or({{ in_like_period }} and past.acl_basis = 'provisional') as was_provisional,
    bool_or({{ in_period }} and past.rip = this.rip and past.nyiso_status = 'accepted') as is_accepted_by_nyiso,
    arg_max(past.rip, past.month) filter (where {{ in_season }}) as season_rip,
    min(past.month) filter (where {{ scr }} and past.rip = this.rip) as first_month_with_rip,
    max(this.period_no - past.period_no) filter (where {{ scr }} and past.rip = this.rip) as periods_with_rip,
    bool_or(
        past.status = 'denied' and past.use_existing_acl and past.rip = this.rip and past.period_no = this.period_no
    ) as was_denied_acl_data
{%- endmacro %}


{#- Whether an incremental ACL is too small to let the declared value rise above `raise_ceiling_kw`. -#}
{% macro may_not_raise() -%}
    incremental_kw > 0 and {{ exact('incremental_kw / known_acl_kw') }} < incremental_raise_fraction
{%- endmacro %}


{% macro raise_ceiling_kw() -%}
    coalesce(period_declared_kw, like_declared_kw, known_acl_kw)
{%- endmacro %}


{#- Whether a resource that was enrolled for this season before may have a provisional ACL. Null if that is unknown. -#}
{% macro may_be_provisional_again() -%}
    ((was_provisional is true and like_hours_to_report < acl_hour_count) or (season_rip != rip and not has_acl_data))
{%- endmacro %}


{#- A rule that meets an unknown ACL or declared value rejects nobody. -#}
{% macro rejections_by_history() -%}
    {%- set provisional = "acl_basis = 'provisional'" -%}
    {%- set share = exact('incremental_kw / known_acl_kw') -%}
    {%- set ceiling = raise_ceiling_kw() -%}
    {{ reasons([
        (
            "program = 'SCR' and " ~ exact('declared_kw - known_net_acl_kw') ~ ' > 0',
            "'The declared value of ', " ~ shown('declared_kw') ~ ", ' kW is above the Net ACL of ', " ~ shown('net_acl_kw') ~ ", ' kW'"
        ),
        ('cbl_method != period_cbl_method', "'The CBL method was ', period_cbl_method, ' earlier in the period'"),
        ('holding_rip is not null', "'Another RIP enrolled it with a provisional or incremental ACL in this period'"),
        (
            "program = 'SCR' and coalesce(provisional_acl_kw, 0) != period_provisional_kw",
            "'The provisional ACL must keep one value through the period; it was ', " ~ shown('period_provisional_kw') ~ ", ' kW'"
        ),
        (
            provisional ~ ' and periods_with_rip >= provisional_max_periods',
            "'A provisional ACL is open only in the first ', " ~ shown('provisional_max_periods')
            ~ ", ' periods with a RIP, and this RIP first enrolled it for ', first_month_with_rip"
        ),
        (
            provisional ~ ' and period_provisional_kw is null and season_rip is not null'
            ~ ' and not ' ~ may_be_provisional_again(),
            "'A provisional ACL is not open to it: it was enrolled for this season before'"
        ),
        ('incremental_kw > 0 and ' ~ provisional, "'An incremental ACL cannot be added to a provisional one'"),
        (
            'incremental_kw > 0 and ' ~ exact('known_acl_kw') ~ ' <= incremental_acl_above_kw',
            "'An incremental ACL needs an ACL above ', " ~ shown('incremental_acl_above_kw') ~ ", ' kW'"
        ),
        (
            'incremental_kw > 0 and ' ~ share ~ ' not between incremental_min_fraction and incremental_max_fraction',
            "'The incremental ACL must be ', " ~ shown('100 * incremental_min_fraction') ~ ", '% to ', "
            ~ shown('100 * incremental_max_fraction') ~ ", '% of the ACL of ', " ~ shown('acl_kw') ~ ", ' kW'"
        ),
        (
            "program = 'SCR' and incremental_kw != period_incremental_kw",
            "'The incremental ACL must stay at ', " ~ shown('period_incremental_kw') ~ ", ' kW through the period'"
        ),
        (
            may_not_raise() ~ ' and ' ~ exact('declared_kw - ' ~ ceiling) ~ ' > 0',
            "'With an incremental ACL under ', " ~ shown('100 * incremental_raise_fraction')
            ~ ", '% the declared value may not rise above ', " ~ shown(ceiling) ~ ", ' kW'"
        ),
        (
            "was_denied_acl_data and not use_existing_acl and acl_basis != 'provisional'",
            "'After a denied request for existing ACL data, this RIP may not enroll it on its own data in this period'"
        ),
    ]) }}
{%- endmacro %}


{#- An approval is bound to each of these texts, so that it covers what the approver saw and nothing else. Keep their wording. -#}
{% macro pending_reasons() -%}
    {%- set rules = [] -%}
    {%- for field in ['zone', 'transmission_owner', 'account_number', 'address', 'response_type'] + ['generator_type', 'generator_nameplate_kw', 'voltage_level'] -%}
        {%- set applies = "" if loop.index <= 5 else "program = 'SCR' and last_monitored.program = 'SCR' and " -%}
        {%- set _ = rules.append((
            applies ~ 'last_monitored is not null and monitored.' ~ field ~ ' is distinct from last_monitored.' ~ field,
            "'" ~ field ~ " changed from ', coalesce(last_monitored." ~ field ~ ", 'blank'), ' to ', coalesce(monitored." ~ field ~ ", 'blank')"
        )) -%}
    {%- endfor -%}
    {{ reasons(rules + [
        (
            "acl_basis = 'computed' and " ~ exact('known_acl_kw - period_acl_kw') ~ ' != 0',
            "'The computed ACL changed from ', " ~ shown('period_acl_kw') ~ ", ' to ', " ~ shown('acl_kw') ~ ", ' kW'"
        ),
        (
            'reported_shutdown_kw > shutdown_kw',
            "'A change of status of ', " ~ shown('reported_shutdown_kw') ~ ", ' kW was reported, and shutdown_kw does not show it'"
        ),
        ('use_existing_acl', acl_data_request()),
    ]) }}
{%- endmacro %}


{#- The status that follows from some reasons for review, and the approvals on the row. Any denial among them stands. -#}
{% macro reviewed_status(reasons) -%}
    case
        when list_has_any(string_split({{ reasons }}, '; '), denied_reasons) then 'denied'
        when {{ reasons }} is null or list_has_all(approved_reasons, string_split({{ reasons }}, '; ')) then 'accepted'
        else 'pending'
    end
{%- endmacro %}


{% macro acl_data_request() -%}
    rip || ' asks to use existing ACL data'
{%- endmacro %}


{#- Who decided on any of these reasons, and why. -#}
{% macro decisions_on(reasons) -%}
    nullif(array_to_string(list_sort(list_distinct(
        list_transform(string_split({{ reasons }}, '; '), lambda reason: decisions[reason])
    )), '; '), '')
{%- endmacro %}


{#- The rules that need only the month's own rows: `enrolled`, which is from `with_account_claims`, `rules` and `aggregations`. -#}
{% macro rejections_by_row() -%}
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
    ]) }}
{%- endmacro %}


{#- A claim on the account that NYISO has turned down is no claim. -#}
{% macro with_account_claims(enrollment_rows) -%}
    select
        *,
        min(rip) over account != max(rip) over account as has_two_rips,
        min(program) over account != max(program) over account as has_both_programs,
        count(*) over account as resources_on_account
    from {{ enrollment_rows }}
    window account as (partition by month, transmission_owner, account_number, is_refused)
{%- endmacro %}
