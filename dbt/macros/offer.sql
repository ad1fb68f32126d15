{#- The steps from accepted sites to their factors and UCAP. The offer's models apply them to the enrollments, and
    `carried_ucap` to today's sites in months that have none yet. Each argument is a relation like the model it is named for. -#}

{#- Whether each site has a record of its own in the two periods that count. -#}
{% macro history_of(accepted_scrs) -%}
    with recorded as (
        select distinct
            resource_id,
            period_no + unnest([2, 3]) as period_no
        from {{ ref('accepted_scrs') }}
    ),

    periods_on_record as (
        select distinct period_no + unnest([2, 3]) as period_no from {{ ref('enrollment_rows') }}
    ),

    looked_up as (
        select
            accepted.* rename (has_history as is_said_to_have_history),
            recorded.resource_id is not null as is_on_record,
            periods_on_record.period_no is null
            and {{ posted_factor('aggregation', 'accepted', 'aggregation_id', 'accepted.month') }} is not null as is_assumed
        from {{ accepted_scrs }} as accepted
        left join recorded using (period_no, resource_id)
        left join periods_on_record using (period_no)
    )

    -- A home with nobody's history cannot tell who is new, so a posted aggregation factor goes to all its members.
    select
        month,
        resource_id,
        aggregation_id,
        capability_period,
        period_no,
        coalesce(is_said_to_have_history, is_on_record or is_assumed) as has_history,
        is_on_record,
        is_said_to_have_history is null and is_assumed as is_history_assumed
    from looked_up
{%- endmacro %}


{% macro factors_of_aggregations(accepted_scrs, aggregation_factor_hours) -%}
    with offered as (
        select distinct
            month,
            aggregation_id,
            capability_period
        from {{ accepted_scrs }}
    ),

    computed as (
        select
            offered.*,
            {{ mean_factor('hours', 'adjusted_factor') }} as computed_factor,
            count(hours.hour) as counted_hours
        from offered
        left join {{ aggregation_factor_hours }} as hours
            on offered.month = hours.month and offered.aggregation_id = hours.aggregation_id and hours.is_counted
        group by all
    ),

    with_posted as (
        select
            *,
            {{ posted_factor('aggregation', 'computed', 'aggregation_id', 'computed.month') }} as posted_factor
        from computed
    )

    select
        month,
        aggregation_id,
        computed_factor,
        counted_hours,
        posted_factor,
        coalesce(posted_factor, computed_factor) as factor
    from with_posted
{%- endmacro %}


{#- `history` has a row for each capability_period, period_no and resource_id that gets a factor. -#}
{% macro factors_of_resources(history) -%}
    with counted as (
        select *, period_no + unnest([2, 3]) as applies_in from {{ ref('performance_hours') }}
        where is_counted
    )

    select
        history.capability_period,
        history.resource_id,
        {{ mean_factor('hours', 'raw_factor') }} as raw_factor,
        {{ mean_factor('hours', 'adjusted_factor') }} as factor,
        count(hours.hour) as counted_hours,
        history.period_no
    from {{ history }} as history
    left join counted as hours on history.resource_id = hours.resource_id and history.period_no = hours.applies_in
    group by history.capability_period, history.period_no, history.resource_id
{%- endmacro %}


{#- The highest declared value is unknown if it is that of a month which may never have been accepted. -#}
{% macro factor_weights(resource_factors) -%}
    select
        factors.capability_period,
        arg_max(accepted.rip, accepted.month) as rip,
        factors.resource_id,
        if(
            max(accepted.declared_kw) filter (where accepted.is_status_known) < max(accepted.declared_kw),
            null,
            {{ whole_max('accepted.declared_kw') }}
        ) as highest_declared_kw,
        factors.raw_factor,
        highest_declared_kw * factors.raw_factor as performed_kw,
        factors.counted_hours,
        factors.period_no
    from {{ resource_factors }} as factors
    inner join {{ ref('accepted_scrs') }} as accepted
        on factors.resource_id = accepted.resource_id and factors.period_no - 2 = accepted.period_no
    group by factors.capability_period, factors.resource_id, factors.raw_factor, factors.counted_hours, factors.period_no
{%- endmacro %}


{% macro factors_applied(accepted_scrs, resource_history, aggregation_factors, rip_factors, program_factors) -%}
    with rips as (
        select distinct
            month,
            rip,
            capability_period
        from {{ accepted_scrs }}
    ),

    for_new_resources as (
        select
            rips.month,
            rips.rip,
            {{ posted_factor('rip', 'rips', 'rip', 'rips.month') }} as posted_rip_factor,
            rip_factors.factor as rip_factor,
            rip_factors.rip is not null as has_rip_factor,
            {{ posted_factor('program', 'rips', none, 'rips.month') }} as posted_program_factor,
            program_factors.factor as program_factor,
            program_factors.capability_period is not null as has_program_factor
        from rips
        left join {{ rip_factors }} as rip_factors
            on rips.capability_period = rip_factors.capability_period and rips.rip = rip_factors.rip
        left join {{ program_factors }} as program_factors
            on rips.capability_period = program_factors.capability_period
    ),

    -- A factor that is unknown stays so. The next in line stands in only for one that does not exist.
    chosen as (
        select
            accepted.month,
            accepted.resource_id,
            case
                when history.has_history
                    then (by_aggregation.factor, 'aggregation', by_aggregation.posted_factor is not null)
                when posted_rip_factor is not null then (posted_rip_factor, 'rip', true)
                when has_rip_factor then (rip_factor, 'rip', false)
                when posted_program_factor is not null then (posted_program_factor, 'program', true)
                when has_program_factor then (program_factor, 'program', false)
                else (1, 'none', false)
            end as choice
        from {{ accepted_scrs }} as accepted
        inner join {{ aggregation_factors }} as by_aggregation using (month, aggregation_id)
        inner join for_new_resources using (month, rip)
        inner join {{ resource_history }} as history using (month, resource_id)
    )

    select
        month,
        resource_id,
        choice[1]::double as factor,
        choice[2] as factor_basis,
        choice[3] as is_factor_posted
    from chosen
{%- endmacro %}


{% macro icap_kw(declared_kw, loss_factor) -%}
    {{ declared_kw }} * (1 + {{ loss_factor }})
{%- endmacro %}


{% macro ucap_kw(icap_kw, accreditation_factor, factor) -%}
    {{ icap_kw }} * {{ accreditation_factor }} * {{ factor }}
{%- endmacro %}
