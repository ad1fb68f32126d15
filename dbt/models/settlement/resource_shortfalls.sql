with enrolled as (
    select * from {{ ref('enrollment_status') }}
),

short as (
    select
        gaps.month,
        gaps.resource_id,
        gaps.kind,
        positions.rip,
        positions.zone,
        positions.aggregation_id,
        least(gaps.gap_kw, positions.declared_kw) * positions.ucap_per_kw * positions.sold_fraction as shortfall_kw,
        concat(
            'the lesser of ',
            {{ shown('gaps.claimed_kw') }},
            ' - ',
            {{ shown('gaps.shown_kw') }},
            ' kW and the declared ',
            {{ shown('positions.declared_kw') }}, ' kW, x ', round(positions.ucap_per_kw, 6), ' UCAP per kW, x ',
            round(positions.sold_fraction, 6), ' sold'
        ) as working
    from {{ ref('acl_gaps') }} as gaps
    inner join {{ ref('resource_positions') }} as positions using (month, resource_id)
    where positions.sold_fraction > 0
    union all
    select
        sold.month,
        sold.resource_id,
        'invalid_enrollment' as kind,
        enrolled.rip,
        enrolled.zone,
        enrolled.aggregation_id,
        sold.kw as shortfall_kw,
        'sold, but not an accepted SCR in that month' as working
    from {{ ref('resource_sales') }} as sold
    asof inner join enrolled on sold.resource_id = enrolled.resource_id and sold.month >= enrolled.month
    where not (sold.month = enrolled.month and enrolled.status = 'accepted' and enrolled.program = 'SCR')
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

totals as (
    select
        *,
        count(value_usd) over in_period = count(*) over in_period as is_priced,
        sum(value_usd) over of_kind as kind_usd,
        sum(shortfall_kw) over of_kind as kind_kw
    from priced
    window
        in_period as (partition by period_no, resource_id),
        of_kind as (partition by period_no, resource_id, kind)
)

select
    month,
    resource_id,
    kind,
    rip,
    zone,
    aggregation_id,
    shortfall_kw,
    working,
    kind = first_value(kind) over (
        partition by period_no, resource_id order by {{ exact('if(is_priced, kind_usd, kind_kw)') }} desc, kind asc
    ) as is_greatest
from totals
