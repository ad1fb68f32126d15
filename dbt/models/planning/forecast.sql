with sales as (
    select
        month,
        aggregation_id,
        {{ exact('sum(paid.mw) * 1000') }} as sold_kw,
        {{ exact("sum(if(auction = 'spot', 0, paid.mw)) * 1000") }} as forward_kw,
        {{ whole_sum('paid.capacity_usd') }} as sold_usd,
        {{ whole_sum("if(auction = 'spot', 0, paid.capacity_usd)") }} as forward_usd,
        bool_or(auction = 'spot') as has_spot_sale
    from {{ ref('capacity_payments') }} as paid
    semi join (select * from {{ ref('sales') }} where not is_simulated) using (month, aggregation_id, auction)
    group by all
),

prices as (
    select
        month,
        locality,
        unnest(['low', 'usual', 'high']) as price_case,
        unnest([low_usd_per_kw_month, usual_usd_per_kw_month, high_usd_per_kw_month]) as usd_per_kw
    from {{ ref('month_prices') }}
),

-- Once a month's spot result is on record, what it left unsold earns nothing.
priced as (
    select
        offers.*,
        prices.price_case,
        coalesce(sales.sold_kw, 0) as sold_kw,
        coalesce(sales.forward_kw, 0) as forward_kw,
        if(sales.month is null, 0, sales.sold_usd) as sold_usd,
        if(sales.month is null, 0, sales.forward_usd) as forward_usd,
        if(
            sales.has_spot_sale and results.closes_at <= as_of(),
            0,
            {{ at_least(exact('offers.offer_mw * 1000 - coalesce(sales.sold_kw, 0)'), 0) }}
        ) as unsold_kw,
        {{ usd(priced('unsold_kw', 'prices.usd_per_kw')) }} as unsold_usd
    from {{ ref('forecast_offers') }} as offers
    inner join prices using (month, locality)
    left join sales using (month, aggregation_id)
    left join {{ ref('calendar') }} as results on results.milestone = 'spot_results' and offers.month = results.subject
),

members as (
    select month, aggregation_id, rip, resource_id, spot_only, ucap_kw from {{ ref('resource_ucap') }}
    union all
    select month, aggregation_id, rip, resource_id, spot_only, ucap_kw from {{ ref('carried_ucap') }}
),

-- A customer has a share or a fixed rate. Each is weighted by UCAP. forward_share leaves out spot-only sites.
terms as (
    select
        month,
        rip,
        members.aggregation_id,
        {% for name, term in [
            ('share', 'if(terms.fixed_usd_per_kw_month is null, terms.capacity_share, 0)'),
            ('rate', 'coalesce(terms.fixed_usd_per_kw_month, 0)'),
        ] %}
            {{ whole_sum(priced('members.ucap_kw', term)) }} / nullif(sum(members.ucap_kw), 0) as {{ name }},
        {% endfor %}
        {% set free_kw = 'if(members.spot_only, 0, members.ucap_kw)' %}
        coalesce(
            {{ whole_sum(priced(free_kw, 'if(terms.fixed_usd_per_kw_month is null, terms.capacity_share, 0)')) }}
            / nullif(sum({{ free_kw }}), 0),
            share
        ) as forward_share
    from members
    left join {{ ref('terms_in_force') }} as terms using (month, rip, resource_id)
    where month in (select offers.month from {{ ref('forecast_offers') }} as offers)
    group by all
),

-- Spot-only sites have no part in forward sales, and so that much more of the rest. A sale with no member is the RIP's.
shared as (
    select
        priced.*,
        priced.sold_kw + priced.unsold_kw as total_kw,
        priced.sold_usd + priced.unsold_usd as total_usd,
        if(
            total_kw > priced.forward_kw,
            (total_kw * terms.share - priced.forward_kw * terms.forward_share) / (total_kw - priced.forward_kw),
            terms.share
        ) as spot_share,
        if(
            terms.month is null or (total_kw = 0 and total_usd = 0),
            0,
            priced.forward_usd * terms.forward_share + (total_usd - priced.forward_usd) * spot_share
            + total_kw * terms.rate
        ) as customers_usd
    from priced
    left join terms using (month, rip, aggregation_id)
),

summed as (
    select
        month,
        rip,
        price_case,
        {% for name in ['sold_usd', 'unsold_usd', 'customers_usd'] %}
            {{ usd(whole_sum(name)) }} as {{ name }},
        {% endfor %}
        {{ exact(whole_sum('offer_mw')) }} as offer_mw,
        bool_or(is_carried) as is_carried,
        nullif(array_to_string(list_sort(list_distinct(flatten(list(assumed)))), ', '), '') as assumes_todays,
        case
            when count(offer_mw) < count(*) then 'An offer is unknown. `ucap status` says why'
            when count(sold_usd) < count(*) then 'A sale has no price. Add it to inbox/auction_prices/'
            when count(unsold_usd) < count(*)
                then 'No year has a spot price for this month. Add one to inbox/price_forecasts/'
            when count(customers_usd) < count(*) then 'A site has no terms. Add them to inbox/customer_terms/'
        end as unknown_because
    from shared
    group by month, rip, price_case
)

select
    month,
    rip,
    price_case,
    sold_usd,
    unsold_usd,
    customers_usd,
    {{ usd('sold_usd + unsold_usd - customers_usd') }} as net_usd,
    offer_mw,
    is_carried,
    assumes_todays,
    unknown_because
from summed
order by month, rip, list_position(['low', 'usual', 'high'], price_case)
