{{ config(materialized='view') }}

with next_calls as (
    select month, resource_id, starts_at, ends_at from {{ ref('site_calls') }}
    where state != 'cancelled' and ends_at > as_of()
    qualify row_number() over (partition by month, resource_id order by starts_at, event_id) = 1
),

-- A site with no call ahead is judged for an hour from now, or from the month's first instant if that is later.
members as (
    select
        responders.month,
        responders.period_no,
        responders.resource_id,
        responders.aggregation_id,
        responders.declared_kw,
        greatest(as_of(), {{ first_day('responders.month') }}::timestamptz) as earliest_at,
        coalesce(next_calls.starts_at, earliest_at) as starts_at,
        coalesce(next_calls.ends_at, {{ add_hours('earliest_at', 1) }}) as ends_at
    from {{ ref('responders') }} as responders
    left join next_calls using (month, resource_id)
    where responders.responds_as = 'SCR'
),

expected as (
    select month, aggregation_id, {{ whole_sum('expected_kw') }} / 1000 as expected_mw
    from ({{ with_expected_kw('members') }})
    group by month, aggregation_id
)

-- What can be called is the Installed Capacity Equivalent of what was sold; with no sales row, of the whole offer.
select
    offers.month,
    offers.zone,
    offers.aggregation_id,
    offers.rip,
    offers.strike_price_usd_per_mwh,
    least(coalesce(positions.sales_kw, positions.offer_kw), positions.offer_kw) / 1000
    * offers.icap_kw / offers.ucap_kw as available_mw,
    offers.resources = 1 as is_single_source,
    expected.expected_mw
from {{ ref('aggregation_ucap') }} as offers
inner join {{ ref('aggregation_positions') }} as positions using (month, aggregation_id)
left join expected using (month, aggregation_id)
where offers.ucap_kw > 0 and available_mw > 0
order by offers.month, offers.zone, offers.strike_price_usd_per_mwh, offers.aggregation_id
