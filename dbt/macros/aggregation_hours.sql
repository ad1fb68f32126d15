{#- Each aggregation's hours in tests and events, summed over its members, with the best marked.

    `members` has month, aggregation_id, resource_id, has_history, and the period_no in which the factor applies.
    Whole microwatts add up to the same in any order, without the memory that an ordered sum takes. -#}
{% macro aggregation_hours(members) -%}
    with hours as materialized (
        select
            resource_id,
            event_id,
            hour,
            period_no + unnest([2, 3]) as applies_in,
            (reduction_kw * 1e9)::hugeint as reduction_uw,
            (declared_kw * 1e9)::hugeint as declared_uw
        from {{ ref('performance_hours') }}
    ),

    summed as (
        select
            members.month,
            members.aggregation_id,
            hours.event_id,
            hours.hour,
            count(*) as members_required,
            if(count(hours.reduction_uw) = count(*), sum(hours.reduction_uw) / 1e9, null) as reduction_kw,
            if(count(hours.declared_uw) = count(*), sum(hours.declared_uw) / 1e9, null) as declared_kw
        from {{ members }} as members
        inner join hours on members.resource_id = hours.resource_id and members.period_no = hours.applies_in
        where members.has_history
        group by all
    ),

    factored as (
        select
            summed.*,
            summed.reduction_kw / summed.declared_kw as raw_factor,
            {{ at_most('raw_factor', 1) }} as adjusted_factor,
            rules.counted_event_hours
        from summed
        inner join {{ ref('rules') }} as rules on rules.month = {{ month_of('summed.hour') }}
    ),

    chosen as (
        {{ with_best_hours('factored', 'month, aggregation_id, event_id') }}
    )

    select * from chosen
{%- endmacro %}
