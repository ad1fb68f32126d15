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
        select months.month, offers.supplier_id, 0, 0, cleared.mw
        from {{ ref(name ~ '_offers') }} as offers
        inner join {{ ref('market_months') }} as months
            on offers.month = months.{{ 'first_month' if name == 'strip' else 'month' }}
        left join {{ ref(name ~ '_clearing') }} as cleared
            on offers.month = cleared.month and offers.order_no = cleared.order_no and cleared.side = 'offer'
        where offers.rejected_because is null
        {% endfor %}
    ),

    sold as (
        select
            month,
            supplier_id,
            {{ whole_total('certified_mw') }} as all_certified_mw,
            all_certified_mw + greatest({{ total('actual_mw') }} - all_certified_mw, 0) + {{ whole_total('awarded_mw') }}
                as mw
        from parts
        group by all
    )

    select
        supplier.*,
        if(sold.month is null, 0, round(sold.mw, 9)) as sold_mw,
        {{ not_negative(exact('supplier.qualified_mw - sold_mw')) }} as unsold_mw
    from {{ ref('supplier_ucap') }} as supplier
    left join sold using (month, supplier_id)
{%- endmacro %}


{#- An aggregate: the least of some months' MW, and at least 0. One unknown month makes it unknown, unless it is 0. -#}
{% macro least_room(mw) -%}
    case when min({{ mw }}) <= 0 then 0 when count({{ mw }}) = count(*) then min({{ mw }}) end
{%- endmacro %}


{#- An auction's offers, each accepted or rejected whole, cheapest first (2003 ICAP Manual 5.11 and 5.14).
    One that rests on an unknown amount is neither, and its auction is not cleared. -#}
{% macro checked_offers(auction, positions) -%}
    {%- set span = 'first_month' if auction == 'strip' else 'month' -%}
    with positions as (
        {{ positions }}
    ),

    monthly_room as (
        select
            months.{{ span }} as month,
            limits.control_area,
            limits.mw - (
                select if(count(*) = 0, 0, {{ whole_total(lesser_mw('positions.sold_mw', 'positions.qualified_mw')) }})
                from positions
                where positions.month = months.month and positions.is_import and limits.control_area in (positions.area, 'ALL')
            ) as mw
        from {{ ref('market_months') }} as months
        inner join {{ given('import_limits', 'capability_period, control_area') }} as limits
            on months.capability_period = limits.capability_period
    ),

    import_room as (
        select month, control_area, {{ least_room('mw') }} as room_mw from monthly_room
        group by all
    ),

    sellers as (
        select
            months.{{ span }} as month,
            positions.supplier_id,
            {% for column in [
                'party', 'area', 'is_import', 'is_own', 'price_cap', 'offer_cap', 'offer_floor', 'standing_price'
            ] -%}
            arg_min_null(positions.{{ column }}, positions.month) as {{ column }},
            {% endfor -%}
            {{ least_room('positions.unsold_mw' ~ ('' if auction == 'spot' else ' - positions.spot_only_mw')) }} as least_mw,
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
        from submitted as offers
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
    ),

    judged as (
        select
            *,
            coalesce(
                fault,
                case when {{ exact('taken_mw + mw - room_mw') }} > 0
                    then concat('only ', {{ shown('room_mw - taken_mw') }}, ' MW of qualified UCAP is left to offer')
                end
            ) as rejected_because
        from stacked
    ),

    {% if auction == 'spot' -%}
    accepted as (
        select month, supplier_id, {{ total('if(rejected_because is null, mw, 0)') }} as accepted_mw from judged
        group by all
    ),

    -- A unit under a price cap must offer all that it has not sold (2003 ICAP Manual 5.1.1).
    unoffered as (
        select
            sellers.*,
            accepted.accepted_mw is null and sellers.standing_price is not null as is_standing,
            if(is_standing, sellers.standing_price, sellers.price_cap) as price,
            {{ in_whole_steps('(sellers.room_mw - coalesce(accepted.accepted_mw, 0))', 'rules') }} as mw,
            if(is_standing, 'all that is unsold', 'the rest, which a capped unit must offer') as source
        from sellers
        left join accepted using (month, supplier_id)
        inner join {{ ref('market_rules') }} as rules using (month)
    ),
    {%- endif %}

    offers as (
        select * from judged
        {% if auction == 'spot' -%}
        union all by name
        select * from unoffered where price is not null and mw is distinct from 0
        {%- endif %}
    )

    select
        offers.month,
        row_number() over (
            partition by offers.month order by offers.supplier_id, offers.price, offers.taken_mw nulls last
        ) as order_no,
        offers.supplier_id,
        offers.party,
        offers.area,
        offers.is_own,
        offers.mw,
        offers.price as asked_price,
        least(greatest(offers.price, offers.offer_floor), offers.price_cap, offers.offer_cap) as price,
        offers.price_cap,
        offers.rejected_because,
        offers.room_mw is not null
        and (area_room.month is null or area_room.room_mw is not null)
        and (area_room.month is null or all_room.month is null or all_room.room_mw is not null) as is_known,
        area_room.room_mw as area_room_mw,
        all_room.room_mw as all_imports_room_mw,
        offers.source
    from offers
    left join import_room as area_room
        on offers.is_import and offers.month = area_room.month and offers.area = area_room.control_area
    left join import_room as all_room on offers.month = all_room.month and all_room.control_area = 'ALL'
    order by offers.month, order_no
{%- endmacro %}


{#- A strip auction is known by its period, and has its offers in the period's first month. -#}
{% macro auction_records(auction) -%}
    select
        {{ 'months.capability_period' if auction == 'strip' else 'month' }} as subject,
        supplier_id, area, offered_mw, offer_usd_per_kw_month, awarded_mw, paid_usd_per_kw_month, rejected_because
    from {{ ref('auction_awards') }}
    inner join (
        select month, capability_period, min(month) over (partition by capability_period) as first_month
        from {{ ref('market_months') }}
    ) as months using (month)
    where auction = '{{ auction }}' {% if auction == 'strip' %}and month = months.first_month{% endif %}
    order by order_no
{%- endmacro %}
