{#- Each row of `wanted` (resource_id, month, period_no, declared_kw, starts_at, ends_at) with the kW to expect of the
    site in those hours, and what the figure rests on. -#}
{% macro with_expected_kw(wanted) -%}
    with outages as (
        {{ latest(ref('stg_outages'), 'resource_id, starts_at') }}
    ),

    with_record as (
        select
            wanted.*,
            record.last_event_id,
            record.last_delivered_kw,
            record.last_declared_kw,
            if(record.period_no = wanted.period_no, record.shares, []) as shares,
            if(record.period_no = wanted.period_no, record.calls_without_readings, 0) as calls_without_readings,
            (
                select min(outages.available_kw) from outages
                where
                    outages.resource_id = wanted.resource_id
                    and outages.starts_at < wanted.ends_at
                    and outages.ends_at > wanted.starts_at
            ) as available_kw
        from {{ wanted }} as wanted
        asof left join {{ ref('call_results') }} as record
            on wanted.resource_id = record.resource_id and wanted.starts_at >= record.ends_at
    ),

    multiplied as (
        select
            with_record.* exclude (shares),
            list_slice(with_record.shares, -rules.expected_from_calls::integer, -1) as recent_shares,
            case
                when len(with_record.shares) > 0 then 'recent calls'
                when own.counted_hours > 0 then 'own factor'
                when offered.resource_id is not null then 'factor of its offer'
                else 'declared value'
            end as expected_from,
            case expected_from
                when 'recent calls' then if(list_count(recent_shares) = len(recent_shares), list_avg(recent_shares), null)
                when 'own factor' then own.factor
                when 'factor of its offer' then offered.factor
                else 1
            end as multiplier
        from with_record
        left join {{ ref('rules') }} as rules on with_record.month = rules.month
        left join {{ ref('resource_factors') }} as own
            on with_record.period_no = own.period_no and with_record.resource_id = own.resource_id
        left join {{ ref('applied_factors') }} as offered
            on with_record.month = offered.month and with_record.resource_id = offered.resource_id
    )

    select
        * exclude (recent_shares),
        case
            when available_kw is null then declared_kw * multiplier
            when available_kw = 0 then 0
            else {{ at_most('declared_kw * multiplier', 'available_kw') }}
        end as expected_kw
    from multiplied
{%- endmacro %}
