with short as (
    select
        gaps.month,
        gaps.resource_id,
        gaps.kind,
        positions.rip,
        positions.zone,
        positions.aggregation_id,
        positions.sold_kw,
        gaps.is_final,
        -- After a reported fall, the declared value less the fall may still be sold.
        if(
            gaps.kind = 'reported_change_of_status',
            positions.sold_kw - greatest(positions.declared_kw - gaps.gap_kw, 0) * positions.ucap_per_kw,
            {{ at_most('gaps.gap_kw * positions.ucap_per_kw', 'positions.sold_kw') }}
        ) as shortfall_kw,
        if(
            gaps.kind = 'reported_change_of_status',
            concat(
                {{ shown('positions.sold_kw') }}, ' kW sold - (', {{ shown('positions.declared_kw') }},
                ' declared - ', {{ shown('least(gaps.gap_kw, positions.declared_kw)') }}, ' shut down) x ',
                round(positions.ucap_per_kw, 6), ' UCAP per kW'
            ),
            concat(
                'the lesser of (', {{ shown('gaps.claimed_kw') }}, ' - ', {{ shown('gaps.shown_kw') }}, ' kW) x ',
                round(positions.ucap_per_kw, 6), ' UCAP per kW and ', {{ shown('positions.sold_kw') }}, ' kW sold'
            )
        ) as working,
        coalesce(gaps.unknown_because, positions.unknown_because) as unknown_because
    from {{ ref('acl_gaps') }} as gaps
    inner join {{ ref('resource_positions') }} as positions using (month, resource_id)
    where positions.sold_fraction is distinct from 0
    union all
    select
        month,
        resource_id,
        'invalid_enrollment' as kind,
        enrolled.rip,
        enrolled.zone,
        aggregation_id,
        reported.kw as sold_kw,
        true as is_final,
        reported.kw as shortfall_kw,
        'all that was sold of it, which was not an accepted SCR in that month' as working,
        null as unknown_because
    from {{ ref('resource_sales') }} as reported
    inner join {{ ref('enrollment_status') }} as enrolled using (month, resource_id, aggregation_id)
    inner join {{ ref('aggregation_sales') }} as sold using (month, aggregation_id)
    anti join (select * from {{ ref('resource_positions') }} where is_report_above_ucap) using (month, aggregation_id)
    where sold.has_partial_sales_report and enrolled.status != 'accepted'
),

priced as (
    select
        short.*,
        {{ period_no(first_day('short.month')) }} as period_no,
        short.shortfall_kw * prices.price_usd_per_kw_month as value_usd,
        if(
            prices.price_usd_per_kw_month is null,
            concat(
                'Which charge of ', short.resource_id, ' is the greatest is unknown without the spot price of ',
                short.month, '. Put it in inbox/auction_prices/'
            ),
            null
        ) as unpriced_because
    from short
    inner join {{ ref('zones') }} as zones on short.zone = zones.zone
    left join {{ ref('spot_prices') }} as prices
        on short.month = prices.month and zones.locality = prices.locality
    where coalesce({{ exact('short.shortfall_kw') }} > 0, true)
),

-- Of several kinds, nobody can tell the greatest while one of their figures or prices is unknown.
totals as (
    select
        *,
        sum(value_usd) over (partition by period_no, resource_id, kind) as kind_usd,
        if(
            min(kind) over in_period != max(kind) over in_period,
            coalesce(min(unknown_because) over in_period, min(unpriced_because) over in_period),
            null
        ) as undecided_because
    from priced
    window in_period as (partition by period_no, resource_id)
),

chosen as (
    select
        *,
        if(undecided_because is null, shortfall_kw, null) as own_kw,
        kind = if(
            undecided_because is null,
            first_value(kind) over (
                partition by period_no, resource_id
                order by {{ exact('kind_usd') }} desc, kind asc
            ),
            min(kind) over (partition by month, resource_id)
        ) as is_greatest
    from totals
),

-- Members count as sold in full, but together they are never short by more than their aggregation sold. One whose
-- shortfall is unknown may be short by all that was sold of it.
limited as (
    select
        chosen.*,
        least(greatest(sold.sales_kw, 0) / sum(chosen.own_kw) filter (where chosen.is_greatest) over members, 1)
            as share,
        sum(coalesce(chosen.own_kw, chosen.sold_kw, 'infinity')) filter (where chosen.is_greatest) over members
            as most_kw,
        ({{ exact('most_kw - greatest(sold.sales_kw, 0)') }} > 0 and sold.sales_kw is not null) is true as is_limited,
        min(coalesce(chosen.unknown_because, chosen.undecided_because)) filter (where chosen.is_greatest) over members
            as member_unknown_because,
        bool_and(chosen.is_final) filter (where chosen.is_greatest) over members as are_members_final
    from chosen
    left join {{ ref('aggregation_sales') }} as sold using (month, aggregation_id)
    window members as (partition by month, aggregation_id)
)

select
    month,
    resource_id,
    kind,
    rip,
    zone,
    aggregation_id,
    case
        when not is_limited then own_kw
        when member_unknown_because is null then own_kw * share
    end as shortfall_kw,
    if(is_limited, concat('(', working, ') x ', round(share, 6), ' to stay within the aggregation''s sales'), working)
        as working,
    is_greatest,
    is_final and (are_members_final or not is_limited) as is_final,
    coalesce(
        unknown_because,
        undecided_because,
        if(is_limited, 'Its share of the sales rests on another member. ' || member_unknown_because, null)
    ) as unknown_because
from limited
