-- An unsold resource's event hours do not count toward its factor, so the surest performers are sold first.
with partly_sold as (
    select
        offers.*,
        sales.sales_kw::decimal(18, 3) as sales_kw,
        greatest(sales.sales_kw - sales.outside_spot_kw, 0)::decimal(18, 3) as spot_kw,
        sales.has_partial_sales_report and not exists (
            select 1 from {{ ref('partial_sales_quality') }} as reported
            where
                reported.month = offers.month
                and reported.aggregation_id = offers.aggregation_id
                and reported.reported_kw > reported.ucap_kw
        ) as has_partial_sales_report
    from {{ ref('aggregation_ucap') }} as offers
    inner join {{ ref('aggregation_sales') }} as sales using (month, aggregation_id)
    where {{ is_partly_sold('sales', 'offers') }}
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

-- Of a reported change of status, what the month's enrollment does not show.
fallen as (
    select
        month,
        resource_id,
        reported_shutdown_kw - shutdown_kw as fall_kw,
        greatest(net_acl_kw - fall_kw, 0) * ucap_per_kw as net_acl_ucap_kw,
        greatest(declared_kw - fall_kw, 0) * ucap_per_kw as uncharged_ucap_kw
    from {{ ref('resource_positions') }}
    where fall_kw > 0
),

ranked as (
    select
        members.month,
        members.aggregation_id,
        members.resource_id,
        members.rip,
        members.spot_only,
        own.factor as resource_factor,
        partly_sold.sales_kw,
        partly_sold.spot_kw,
        partly_sold.offer_mw,
        partly_sold.has_partial_sales_report,
        fallen.resource_id is not null as has_fallen,
        {% for name, kw in [
            ('ucap_kw', 'members.ucap_kw'),
            ('most_kw', 'least(members.ucap_kw, fallen.net_acl_ucap_kw)'),
            ('uncharged_kw', 'least(members.ucap_kw, fallen.uncharged_ucap_kw)'),
        ] %}
            (floor(round({{ kw }} * 1000, 6)) / 1000)::decimal(18, 3) as {{ name }},
        {% endfor %}
        row_number() over (
            partition by members.month, members.aggregation_id
            order by own.factor desc nulls last, members.ucap_kw desc, members.resource_id asc
        ) as place
    from partly_sold
    inner join {{ ref('resource_ucap') }} as members using (month, aggregation_id)
    left join {{ ref('resource_factors') }} as own
        on members.capability_period = own.capability_period and members.resource_id = own.resource_id
    left join fallen on members.month = fallen.month and members.resource_id = fallen.resource_id
),

-- Spot-only UCAP can stand for no more than was sold in the spot auction.
available as (
    select
        *,
        sum(if(spot_only, most_kw, 0)) over in_order - most_kw as spot_only_before_kw,
        if(spot_only, least(most_kw, greatest(spot_kw - spot_only_before_kw, 0)), most_kw) as available_kw,
        least(available_kw, uncharged_kw) as first_kw,
        available_kw - first_kw as last_kw
    from ranked
    window in_order as (partition by month, aggregation_id order by place)
),

-- What would be charged as a shortfall is used only once all else is.
proposed as (
    select
        *,
        sales_kw - sum(first_kw) over members as left_kw,
        least(first_kw, greatest(sales_kw - (sum(first_kw) over in_order - first_kw), 0))
        + least(last_kw, greatest(left_kw - (sum(last_kw) over in_order - last_kw), 0)) as proposed_kw,
        sales_kw - sum(available_kw) over members as uncovered_kw,
        bool_or(most_kw < ucap_kw) over members as is_any_capped
    from available
    window
        members as (partition by month, aggregation_id),
        in_order as (partition by month, aggregation_id order by place)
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
            when proposed.uncovered_kw > 0 and proposed.is_any_capped
                then concat(
                        ' sold ', {{ shown('proposed.uncovered_kw::double') }}, ' kW more than its members can cover ',
                        'after a reported change of status. Buy that back, and add the purchase to inbox/sales/'
                    )
            when proposed.uncovered_kw > 0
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
        when has_fallen and uncharged_kw = 0 then 'unsold: it has a reported change of status'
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
