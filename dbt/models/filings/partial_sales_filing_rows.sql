-- An unsold resource's event hours do not count toward its factor, so the surest performers are sold first.
with partly_sold as (
    select
        offers.*,
        sales.sales_kw::decimal(18, 3) as sales_kw,
        greatest(sales.sales_kw - sales.outside_spot_kw, 0)::decimal(18, 3) as spot_kw,
        sales.has_partial_sales_report
    from {{ ref('aggregation_ucap') }} as offers
    inner join {{ ref('aggregation_sales') }} as sales using (month, aggregation_id)
    where sales.sales_kw > 0 and coalesce(round(sales.sales_kw - offers.offer_mw * 1000, 3) < 0, true)
),

held as (
    select month, aggregation_id, min(code) as code from {{ source('gate', 'findings') }}
    where is_holding
    group by all
),

doubted as (
    select
        reach.month,
        reach.aggregation_id,
        min(refused.cause) as cause
    from {{ ref('refusal_reach') }} as reach
    inner join {{ ref('filing_refusals') }} as refused on reach.refusal_no = refused.refusal_no
    where refused.kind = 'sales'
    group by all
),

ranked as (
    select
        month,
        aggregation_id,
        members.resource_id,
        members.rip,
        members.spot_only,
        own.factor as resource_factor,
        partly_sold.sales_kw,
        partly_sold.spot_kw,
        partly_sold.offer_mw,
        partly_sold.has_partial_sales_report,
        (floor(round(members.ucap_kw * 1000, 6)) / 1000)::decimal(18, 3) as ucap_kw,
        row_number() over (
            partition by month, aggregation_id
            order by own.factor desc nulls last, members.ucap_kw desc, members.resource_id asc
        ) as place
    from partly_sold
    inner join {{ ref('resource_ucap') }} as members using (month, aggregation_id)
    left join {{ ref('resource_factors') }} as own
        on members.capability_period = own.capability_period and members.resource_id = own.resource_id
),

-- Spot-only UCAP can stand for no more than was sold in the spot auction.
available as (
    select
        *,
        sum(if(spot_only, ucap_kw, 0)) over in_order - ucap_kw as spot_only_before_kw,
        if(spot_only, least(ucap_kw, greatest(spot_kw - spot_only_before_kw, 0)), ucap_kw) as available_kw
    from ranked
    window in_order as (partition by month, aggregation_id order by place)
),

proposed as (
    select
        *,
        least(available_kw, greatest(sales_kw - (sum(available_kw) over in_order - available_kw), 0)) as proposed_kw,
        sum(available_kw) over (partition by month, aggregation_id) >= sales_kw as adds_up
    from available
    window in_order as (partition by month, aggregation_id order by place)
),

judged as (
    select
        proposed.*,
        enrolled.resource_name,
        enrolled.account_number,
        enrolled.zone,
        if(proposed.has_partial_sales_report, sold.reported_kw, proposed.proposed_kw)::double as kw,
        'aggregation ' || aggregation_id || case
            when doubted.cause is not null then ' has a refused sale: ' || doubted.cause
            when proposed.has_partial_sales_report then null
            when held.code is not null then concat(' is held (', held.code, '). See `ucap status`')
            when proposed.offer_mw is null then ' has no known UCAP. See `ucap status`'
            when not proposed.adds_up
                then ' sold more outside the spot auction than it may. Correct inbox/sales/'
        end as problem
    from proposed
    inner join {{ ref('sold_resources') }} as sold using (month, aggregation_id, resource_id)
    inner join {{ ref('enrollment_rows') }} as enrolled using (month, aggregation_id, resource_id)
    left join held using (month, aggregation_id)
    left join doubted using (month, aggregation_id)
)

select
    month as subject,
    rip,
    resource_id,
    problem is null as is_filed,
    problem,
    case
        when problem is not null or kw > 0 then null
        when has_partial_sales_report then 'unsold, as reported in inbox/resource_sales/'
        when ucap_kw = 0 then 'unsold: it has no UCAP'
        when available_kw = 0 then 'unsold: it may be sold only in the spot auction'
        when resource_factor is null then 'unsold: it has no performance factor, and others cover the sale'
        else format('unsold: others with a factor of at least its {:.4f} cover the sale', resource_factor)
    end as note,
    resource_name,
    account_number,
    zone,
    aggregation_id,
    month,
    ucap_kw::double as offered_kw,
    kw,
    place
from judged
