{#- A clearing's rows for each month to which they apply: the strip auction's go for all six. -#}
{% macro awarded(auction, side) -%}
    (
        select
            months.month,
            cleared.* exclude (month, side),
            '{{ auction }}' as auction
        from {{ ref(auction ~ '_clearing') }} as cleared
        inner join {{ ref('market_months') }} as months
            on cleared.month = months.{{ 'first_month' if auction == 'strip' else 'month' }}
        where cleared.side = '{{ side }}'
    )
{%- endmacro %}


{#- `supplier_ucap` with what has been sold before an auction. A certification of an aggregation's UCAP may name the
    buyer of one of its actual sales, so only the greater of the two counts. -#}
{% macro positions_before(auction) -%}
    {%- set earlier = {'strip': [], 'monthly': ['strip'], 'spot': ['strip', 'monthly']}[auction] -%}
    with parts as (
        select month, supplier_id, certified_mw, 0 as actual_mw, 0 as awarded_mw from {{ ref('certified_sales') }}
        union all
        select month, aggregation_id, 0, mw, 0 from {{ ref('sales') }} where not is_simulated and auction != 'spot'
        {% for name in earlier -%}
        union all
        select month, subject, 0, 0, mw from {{ awarded(name, 'offer') }}
        {% endfor %}
    ),

    sold as (
        select
            month,
            supplier_id,
            greatest({{ total('certified_mw') }}, {{ total('actual_mw') }}) + {{ total('awarded_mw') }} as sold_mw
        from parts
        group by all
    )

    select
        supplier.*,
        coalesce(sold.sold_mw, 0) as sold_mw,
        greatest({{ exact('supplier.qualified_mw - coalesce(sold.sold_mw, 0)') }}, 0) as unsold_mw
    from {{ ref('supplier_ucap') }} as supplier
    left join sold using (month, supplier_id)
{%- endmacro %}


{#- An auction's offers, each accepted or rejected whole, cheapest first (2003 ICAP Manual 5.11 and 5.14). -#}
{% macro checked_offers(auction, positions) -%}
    {%- set span = 'first_month' if auction == 'strip' else 'month' -%}
    with positions as (
        {{ positions }}
    ),

    import_room as (
        select
            months.{{ span }} as month,
            limits.control_area,
            min(greatest(limits.mw - (
                select coalesce({{ total('least(positions.sold_mw, positions.qualified_mw)') }}, 0) from positions
                where positions.month = months.month and positions.is_import and limits.control_area in (positions.area, 'ALL')
            ), 0)) as room_mw
        from {{ ref('market_months') }} as months
        inner join {{ given('import_limits', 'capability_period, control_area') }} as limits
            on months.capability_period = limits.capability_period
        group by all
    ),

    sellers as (
        select
            months.{{ span }} as month,
            positions.supplier_id,
            {% for column in ['party', 'area', 'is_import', 'is_own', 'price_cap', 'offer_floor', 'standing_price'] -%}
            arg_min_null(positions.{{ column }}, positions.month) as {{ column }},
            {% endfor -%}
            {% if auction == 'spot' -%}
            min(positions.unsold_mw) as least_mw,
            {% else -%}
            min(greatest(positions.unsold_mw - positions.spot_only_mw, 0)) as least_mw,
            {% endif -%}
            {#- An aggregation's later months are not yet published at the time of the strip auction. -#}
            if(count(*) = {{ 6 if auction == 'strip' else 1 }} or bool_or(positions.is_own), least_mw, 0) as room_mw
        from positions
        inner join {{ ref('market_months') }} as months on positions.month = months.month
        group by all
    ),

    submitted as (
        select month, supplier_id, price, mw, source
        from {{ given('market_offers', 'month, auction, supplier_id, price') }}
        where auction = '{{ auction }}'
    ),

    offers as (
        select * from submitted
        {% if auction == 'spot' -%}
        union all
        select month, supplier_id, standing_price, {{ in_whole_steps('room_mw', 'rules') }} as mw, 'all that is unsold'
        from sellers
        anti join submitted using (month, supplier_id)
        inner join {{ ref('market_rules') }} as rules using (month)
        where standing_price is not null and mw > 0
        {%- endif %}
    ),

    screened as (
        select
            offers.*,
            sellers.* exclude (month, supplier_id),
            case
                when rules.month is null then 'localities has no NYCA row for that period'
                when sellers.supplier_id is null then 'it is neither a supplier nor a published aggregation in that month'
                when not {{ is_whole_steps('offers.mw', 'rules') }}
                    then concat('it is not a multiple of ', {{ shown('rules.auction_step_kw') }}, ' kW')
                {% if auction != 'spot' -%}
                when sellers.offer_floor is not null then 'a supplier with an offer floor sells in the spot auction only'
                when (offers.month, offers.supplier_id) in (
                    select (month, aggregation_id) from {{ ref('sales') }} where not is_simulated and auction = '{{ auction }}'
                ) then 'sales has its actual result in that auction'
                {% endif -%}
            end as fault
        from offers
        left join sellers using (month, supplier_id)
        left join {{ ref('market_rules') }} as rules using (month)
    ),

    stacked as (
        select
            *,
            coalesce(list(if(fault is null, mw, 0)) over (
                partition by month, supplier_id order by price rows between unbounded preceding and 1 preceding
            ), []) as cheaper_mw,
            list_reduce(
                cheaper_mw, lambda taken, more: if({{ exact('taken + more - room_mw') }} <= 0, taken + more, taken), 0::double
            ) as taken_mw
        from screened
    )

    select
        stacked.month,
        row_number() over (partition by stacked.month order by stacked.supplier_id, stacked.price) as order_no,
        stacked.supplier_id,
        stacked.party,
        stacked.area,
        stacked.is_own,
        stacked.mw,
        stacked.price as asked_price,
        least(greatest(stacked.price, stacked.offer_floor), stacked.price_cap) as price,
        stacked.price_cap,
        coalesce(
            stacked.fault,
            case when {{ exact('stacked.taken_mw + stacked.mw - stacked.room_mw') }} > 0
                then concat('only ', {{ shown('stacked.room_mw - stacked.taken_mw') }}, ' MW of qualified UCAP is left to offer')
            end
        ) as rejected_because,
        area_room.room_mw as area_room_mw,
        all_room.room_mw as all_imports_room_mw,
        stacked.source
    from stacked
    left join import_room as area_room
        on stacked.is_import and stacked.month = area_room.month and stacked.area = area_room.control_area
    left join import_room as all_room on stacked.month = all_room.month and all_room.control_area = 'ALL'
    order by stacked.month, order_no
{%- endmacro %}
