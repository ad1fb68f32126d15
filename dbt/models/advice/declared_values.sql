-- The linter takes a lambda's parameter for a table.
-- noqa: disable=RF03
{% set enough_calls = 3 %}

with statuses as not materialized (
    select
        candidates.* exclude (is_acl_known),
        judged.status,
        if(judged.is_acl_known, judged.acl_kw, null) as known_acl_kw
    from {{ ref('enrollment_candidates') }} as candidates
    inner join {{ ref('enrollment_status') }} as judged using (month, resource_id)
),

incremental_history as (
    select
        this.month,
        this.resource_id,
        this.incremental_kw,
        this.known_acl_kw,
        this.incremental_raise_fraction,
        {{ enrollment_history() }}
    from (
        select * from statuses
        left join {{ ref('rules') }} using (month)
        where incremental_kw > 0
    ) as this
    left join statuses as past on this.resource_id = past.resource_id and this.month > past.month
    group by this.month, this.resource_id, this.incremental_kw, this.known_acl_kw, this.incremental_raise_fraction
),

ceilings as (
    select month, resource_id, {{ raise_ceiling_kw() }} as ceiling_kw from incremental_history
    where {{ may_not_raise() }}
),

records as (
    select
        month,
        resource_id,
        count(delivered_kw) as calls,
        count(delivered_kw) filter (where kind = 'event') as events,
        count(*) - count(delivered_kw) as unknown_calls,
        max(delivered_kw) as most_delivered_kw,
        list(struct_pack(hourly_kw, best_hour_kw) order by first_hour, event_id) filter (where delivered_kw is not null)
            as known_calls
    from {{ ref('delivery_record') }}
    group by month, resource_id
),

limited as (
    select
        month,
        resource_id,
        enrolled.rip,
        enrolled.zone,
        enrolled.aggregation_id,
        enrolled.status,
        enrolled.response_type,
        enrolled.declared_kw,
        enrolled.subscribed_generation_kw,
        enrolled.generator_nameplate_kw,
        enrolled.acl_basis = 'provisional' or enrolled.incremental_kw > 0 as needs_verification,
        coalesce(records.calls, 0) as calls,
        coalesce(records.events, 0) as events,
        coalesce(records.unknown_calls, 0) as unknown_calls,
        records.most_delivered_kw,
        records.known_calls,
        positions.ucap_per_kw,
        coalesce(applied.factor, 1) as factor,
        rules.deficiency_multiplier,
        if(enrolled.response_type = 'G', enrolled.generator_nameplate_kw, null) as nameplate_kw,
        if(enrolled.is_acl_known, greatest(least(enrolled.net_acl_kw, nameplate_kw, ceilings.ceiling_kw), 0), null)
            as limit_kw,
        case
            when limit_kw = nameplate_kw then 'nameplate'
            when limit_kw = ceilings.ceiling_kw then 'incremental ACL'
            when limit_kw is not null then 'Net ACL'
        end as limit_basis,
        {{ at_most('records.most_delivered_kw', 'limit_kw') }} as highest_kw
    from {{ ref('enrollment_status') }} as enrolled
    left join records using (month, resource_id)
    left join ceilings using (month, resource_id)
    left join {{ ref('resource_positions') }} as positions using (month, resource_id)
    left join {{ ref('applied_factors') }} as applied using (month, resource_id)
    left join {{ ref('rules') }} as rules using (month)
    where enrolled.program = 'SCR'
),

-- Earnings are concave and bend only at a delivered hour, so the best value is beside one of those, or is the highest.
listed as (
    select
        *,
        flatten(list_transform(known_calls, lambda past: list_append(past.hourly_kw, past.best_hour_kw))) as bends_kw,
        list_filter(
            list_distinct(
                list_transform(bends_kw, lambda kw: {{ whole_kw('kw') }})
                || list_transform(bends_kw, lambda kw: ceil(kw))
                || [{{ whole_kw('highest_kw') }}, declared_kw]
            ),
            lambda kw: {{ exact('kw - highest_kw') }} <= 0
        ) as options_kw
    from limited
),

-- Each call on record stands for one season, all equally likely. Of equals, the nearest to today's value wins.
chosen as (
    select
        *,
        list_max(list_transform(options_kw, lambda kw: struct_pack(
            net_kw := round(list_avg(list_transform(
                known_calls, lambda past: {{ season_net_kw('past', 'kw', 'factor', 'deficiency_multiplier') }}
            )), 6),
            nearness := -abs(kw - coalesce(declared_kw, 0)),
            option_kw := kw
        ))) as best,
        if(best['net_kw'] is null, null, best['option_kw']) as advised_kw
    from listed
),

-- A resource without advice keeps its value.
pooled as (
    select
        chosen.*,
        sold.sales_kw,
        sum(coalesce(chosen.advised_kw, chosen.declared_kw) * chosen.ucap_per_kw)
            over (partition by month, aggregation_id) as advised_ucap_kw
    from chosen
    left join {{ ref('aggregation_sales') }} as sold using (month, aggregation_id)
)

select
    month,
    resource_id,
    rip,
    zone,
    aggregation_id,
    declared_kw,
    advised_kw,
    advised_kw - declared_kw as change_kw,
    case
        when advised_kw is null then null
        when response_type = 'C' then 0
        when response_type = 'G' then advised_kw
        when declared_kw > 0
            then least({{ whole_kw('advised_kw * subscribed_generation_kw / declared_kw') }}, generator_nameplate_kw)
    end as advised_generation_kw,
    case
        when calls = 0 then 'none'
        when calls < {{ enough_calls }} or events = 0 then 'little'
        else 'enough'
    end as record,
    calls,
    unknown_calls,
    most_delivered_kw,
    limit_kw,
    limit_basis,
    nullif(array_to_string({{ reasons([
        ("limit_kw is null", "'Its ACL is unknown: ucap status says why'"),
        ("deficiency_multiplier is null", "'No deficiency_multiplier covers the month: put it in inbox/parameters/'"),
        ("declared_kw is null", "'Its declared value is unknown: ucap status says why'"),
        ("calls + unknown_calls = 0", "'No test or event on record in this season'"),
        ("calls > 0 and events = 0", "'Tests only: it has not shown that it can last through an event'"),
        ("events > 0 and calls < " ~ enough_calls, "'Only ', calls, if(calls = 1, ' call', ' calls'), ' on record'"),
        ("unknown_calls > 0", "'Calls left out for want of a reading or an ACL: ', unknown_calls"),
        ("advised_kw = 0", "'Its record supports nothing: check its meter data before you separate it'"),
        (
            "advised_kw >= " ~ whole_kw('limit_kw') ~ " and most_delivered_kw > limit_kw",
            "'Held down by its ', limit_basis"
        ),
        ("advised_kw > 0 and needs_verification", "'Its ACL is subject to verification'"),
        ("status != 'accepted'", "'Its enrollment is ', status, ', so it has no UCAP to price'"),
        ("status = 'accepted' and ucap_per_kw is null", "'Its UCAP is unknown: ucap status says why'"),
        (
            "advised_kw < declared_kw and " ~ exact('sales_kw - advised_ucap_kw') ~ " > 0",
            "'Its aggregation has sold ', " ~ shown('sales_kw') ~ ", ' kW, which the advice may not cover'"
        ),
    ]) }}, '; '), '') as note
from pooled
