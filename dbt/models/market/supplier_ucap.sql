with limits as (
    select * from {{ given('import_limits', 'capability_period, control_area') }}
),

everyone as (
    select
        ratings.month,
        ratings.supplier_id,
        ratings.party,
        ratings.type,
        ratings.area,
        ratings.icap_mw,
        ratings.eford,
        ratings.ucap_mw,
        if(ratings.ucap_mw > ratings.udr_mw, ratings.udr_mw, ratings.ucap_mw) as deliverable_mw,
        0 as spot_only_mw,
        ratings.is_import,
        false as is_own,
        ratings.standing_price,
        coalesce(
            if(ratings.is_unqualified, ratings.lacks, null),
            if(ratings.is_import and limits.mw is null, 'a row in import_limits for its control area', null),
            if(
                ratings.is_import and ratings.area in (select locality from {{ ref('localities') }}),
                'a control area that is not named like a locality',
                null
            ),
            if(own.month is not null, 'an id that none of your aggregations has', null)
        ) as barred_for,
        ratings.lacks,
        ratings.source,
        ratings.accreditation_factor
    from {{ ref('supplier_ratings') }} as ratings
    left join limits on ratings.capability_period = limits.capability_period and ratings.area = limits.control_area
    left join {{ source('published', 'published_offers') }} as own
        on ratings.month = own.month and ratings.supplier_id = own.aggregation_id
    union all
    select
        own.month,
        own.aggregation_id as supplier_id,
        own.rip as party,
        'scr' as type,
        {{ locality_of('months.period_no', 'own.zone') }} as area,
        own.icap_kw / 1000 as icap_mw,
        null as eford,
        own.ucap_kw / 1000 as ucap_mw,
        own.offer_mw as deliverable_mw,
        greatest(own.offer_mw - (own.ucap_kw - own.spot_only_ucap_kw) / 1000, 0) as spot_only_mw,
        false as is_import,
        true as is_own,
        0 as standing_price,
        null as barred_for,
        null as lacks,
        own.source,
        null as accreditation_factor
    from {{ source('published', 'published_offers') }} as own
    inner join {{ ref('market_months') }} as months on own.month = months.month
)

select
    everyone.month,
    everyone.supplier_id,
    everyone.party,
    everyone.type,
    everyone.area,
    everyone.icap_mw,
    everyone.eford,
    everyone.ucap_mw,
    if(everyone.barred_for is null, {{ in_whole_steps('everyone.deliverable_mw', 'rules') }}, 0) as qualified_mw,
    everyone.spot_only_mw,
    everyone.is_import,
    everyone.is_own,
    everyone.standing_price,
    mitigation.price_cap,
    mitigation.offer_floor,
    coalesce(everyone.barred_for, everyone.lacks) as lacks,
    everyone.source,
    everyone.accreditation_factor,
    mitigation.offer_cap
from everyone
inner join {{ ref('market_months') }} using (month)
inner join {{ ref('market_rules') }} as rules using (month)
left join {{ given('mitigation', 'capability_period, supplier_id') }} as mitigation
    using (capability_period, supplier_id)
qualify row_number() over (partition by everyone.month, everyone.supplier_id order by everyone.is_own) = 1
order by everyone.month, everyone.supplier_id
