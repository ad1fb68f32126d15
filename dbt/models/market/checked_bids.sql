with control_areas as (
    select capability_period, list(control_area) as known
    from {{ given('import_limits', 'capability_period, control_area') }}
    where control_area != 'ALL'
    group by capability_period
)

select
    bids.month,
    bids.auction,
    row_number() over (
        partition by bids.month, bids.auction order by bids.party, bids.locality, bids.control_areas, bids.price
    ) as order_no,
    bids.party,
    bids.locality,
    coalesce(bids.control_areas, []) as control_areas,
    bids.mw,
    bids.price,
    case
        when localities.locality is null then concat('localities has no row for ', bids.locality, ' in that period')
        when not list_has_all(coalesce(control_areas.known, []), bids.control_areas)
            then 'it names a control area that import_limits does not have'
        when not {{ is_whole_steps('bids.mw', 'rules') }}
            then concat('it is not a multiple of ', {{ shown('rules.auction_step_kw') }}, ' kW')
    end as rejected_because,
    bids.source
from {{ given('market_bids', 'month, auction, party, price, locality, control_areas') }} as bids
left join {{ ref('market_months') }} as months on bids.month = months.month
left join {{ ref('market_rules') }} as rules on bids.month = rules.month
left join control_areas on months.capability_period = control_areas.capability_period
left join {{ ref('localities') }} as localities
    on months.period_no = localities.period_no and bids.locality = localities.locality
order by bids.month, bids.auction, order_no
