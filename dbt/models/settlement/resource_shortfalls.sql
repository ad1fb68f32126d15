with short as (
    select
        gaps.month,
        gaps.resource_id,
        gaps.kind,
        positions.rip,
        positions.zone,
        positions.aggregation_id,
        {{ at_most('gaps.gap_kw', 'positions.declared_kw') }} * positions.ucap_per_kw * positions.sold_fraction
            as shortfall_kw,
        concat(
            'the lesser of ',
            {{ shown('gaps.claimed_kw') }},
            ' - ',
            {{ shown('gaps.shown_kw') }},
            ' kW and the declared ',
            {{ shown('positions.declared_kw') }}, ' kW, x ', round(positions.ucap_per_kw, 6), ' UCAP per kW, x ',
            round(positions.sold_fraction, 6), ' sold'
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
        reported.kw as shortfall_kw,
        'sold, but not an accepted SCR in that month' as working,
        null as unknown_because
    from {{ ref('resource_sales') }} as reported
    inner join {{ ref('enrollment_status') }} as enrolled using (month, resource_id, aggregation_id)
    inner join {{ ref('aggregation_sales') }} as sold using (month, aggregation_id)
    where sold.has_partial_sales_report and enrolled.status != 'accepted'
),

priced as (
    select
        short.*,
        {{ period_no(first_day('short.month')) }} as period_no,
        short.shortfall_kw * prices.price_usd_per_kw_month as value_usd
    from short
    inner join {{ ref('zones') }} as zones on short.zone = zones.zone
    left join {{ ref('spot_prices') }} as prices
        on short.month = prices.month and zones.locality = prices.locality
    where coalesce({{ exact('short.shortfall_kw') }} > 0, true)
),

-- Of several kinds with an unknown one among them, nobody can tell the greatest.
totals as (
    select
        *,
        count(value_usd) over in_period = count(*) over in_period as is_priced,
        sum(value_usd) over of_kind as kind_usd,
        sum(shortfall_kw) over of_kind as kind_kw,
        if(min(kind) over in_period != max(kind) over in_period, min(unknown_because) over in_period, null)
            as undecided_because
    from priced
    window
        in_period as (partition by period_no, resource_id),
        of_kind as (partition by period_no, resource_id, kind)
),

chosen as (
    select
        *,
        if(undecided_because is null, shortfall_kw, null) as own_kw,
        kind = if(
            undecided_because is null,
            first_value(kind) over (
                partition by period_no, resource_id
                order by {{ exact('if(is_priced, kind_usd, kind_kw)') }} desc, kind asc
            ),
            min(kind) over (partition by month, resource_id)
        ) as is_greatest
    from totals
),

-- Members count as sold in full, but together they are never short by more than their aggregation sold.
limited as (
    select
        chosen.*,
        least(
            greatest(sold.sales_kw, 0)
            / sum(chosen.own_kw) filter (where chosen.is_greatest) over (partition by month, aggregation_id),
            1
        ) as share,
        sold.sales_kw is not null and {{ exact('share') }} < 1 as is_limited
    from chosen
    left join {{ ref('aggregation_sales') }} as sold using (month, aggregation_id)
)

select
    month,
    resource_id,
    kind,
    rip,
    zone,
    aggregation_id,
    own_kw * if(is_limited, share, 1) as shortfall_kw,
    working || if(is_limited, concat(', x ', round(share, 6), ' to stay within the sales'), '') as working,
    is_greatest,
    coalesce(unknown_because, undecided_because) as unknown_because
from limited
