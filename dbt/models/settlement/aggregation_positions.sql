with members as (
    select
        month,
        aggregation_id,
        bool_or(coalesce(sold_fraction > 0, true)) as is_any_sold,
        coalesce(sum(ucap_kw order by resource_id), 0) as known_ucap_kw,
        coalesce(sum(ucap_kw order by resource_id) filter (where not spot_only), 0) as known_free_kw,
        bool_or(spot_only) as has_spot_only,
        min(unknown_because) as unknown_because
    from {{ ref('resource_positions') }}
    group by all
),

charged as (
    select
        month,
        aggregation_id,
        coalesce(sum(shortfall_kw order by resource_id), 0) as known_kw,
        bool_and(is_final) as is_final,
        min(unknown_because) as unknown_because
    from {{ ref('resource_shortfalls') }}
    where is_greatest
    group by all
),

-- An aggregation with no accepted member has no UCAP.
joined as (
    select
        month,
        aggregation_id,
        sold.sales_kw,
        coalesce(sold.outside_spot_kw, 0) as outside_spot_kw,
        coalesce(charged.known_kw, 0) as resources_short_kw,
        coalesce(charged.is_final, true) as is_final,
        if(offers.month is null, 0, {{ exact('offers.offer_mw * 1000') }}) as offer_kw,
        if(offers.month is null, 0, offers.spot_only_ucap_kw) as spot_only_kw,
        offers.ucap_kw,
        coalesce(members.known_free_kw, 0) as free_kw,
        round(round(coalesce(members.known_ucap_kw, 0), 3) / rules.offer_step_kw) * rules.offer_step_kw
            as oversold_above_kw,
        members.has_spot_only is true as has_spot_only,
        sold.sales_kw is null and members.is_any_sold as is_sale_assumed,
        greatest(sold.sales_kw, 0) as net_sales_kw,
        if(is_sale_assumed, if(members.unknown_because is null, offer_kw, null), net_sales_kw) as sold_kw,
        coalesce(members.unknown_because, charged.unknown_because) as first_cause
    from {{ ref('aggregation_ucap') }} as offers
    full outer join {{ ref('aggregation_sales') }} as sold using (month, aggregation_id)
    left join members using (month, aggregation_id)
    left join charged using (month, aggregation_id)
    left join {{ ref('rules') }} as rules using (month)
),

-- What one kind has charged comes off the sales of the next. These take an unknown UCAP or shortfall at its least, 0.
at_most as (
    select
        *,
        net_sales_kw - resources_short_kw as remaining_kw,
        outside_spot_kw - resources_short_kw as remaining_outside_kw,
        greatest({{ exact('remaining_kw - oversold_above_kw') }}, 0) as most_oversold_kw,
        least(remaining_outside_kw, remaining_kw, oversold_above_kw) - free_kw as beyond_free_kw
    from joined
),

-- So where they come to nothing, nothing rests on what is unknown.
judged as (
    select
        * exclude (remaining_kw, remaining_outside_kw, most_oversold_kw, beyond_free_kw),
        if(first_cause is null or most_oversold_kw = 0, most_oversold_kw, null) as oversold_kw,
        {{ at_most('oversold_kw', 'greatest(' ~ exact('remaining_outside_kw - oversold_above_kw') ~ ', 0)') }}
            as bought_back_kw,
        case
            when not has_spot_only or {{ exact('least(remaining_outside_kw, remaining_kw) - free_kw') }} <= 0 then 0
            when first_cause is null then least(greatest({{ exact('beyond_free_kw') }}, 0), spot_only_kw)
        end as spot_only_sold_kw
    from at_most
)

select
    judged.*,
    aggregations.rip,
    aggregations.zone,
    aggregations.period_no,
    judged.resources_short_kw + coalesce(judged.oversold_kw, 0) + coalesce(judged.spot_only_sold_kw, 0)
        as known_charged_kw
from judged
inner join {{ ref('aggregations') }} as aggregations using (month, aggregation_id)
