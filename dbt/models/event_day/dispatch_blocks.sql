-- What can be called is the Installed Capacity Equivalent of what was sold; with no sales row, of the whole offer.
select
    offers.month,
    offers.zone,
    offers.aggregation_id,
    offers.rip,
    offers.strike_price_usd_per_mwh,
    least(coalesce(positions.sales_kw, positions.offer_kw), positions.offer_kw) / 1000
    * offers.icap_kw / offers.ucap_kw as available_mw,
    offers.resources = 1 as is_single_source
from {{ ref('aggregation_ucap') }} as offers
inner join {{ ref('aggregation_positions') }} as positions using (month, aggregation_id)
where offers.ucap_kw > 0 and available_mw > 0
order by offers.month, offers.zone, offers.strike_price_usd_per_mwh, offers.aggregation_id
