with members as (
    select
        month,
        aggregation_id,
        count(*) as accepted_scrs
    from {{ ref('accepted_scrs') }}
    group by all
),

month_before as (
    select
        {{ month_of(first_day('offers.month') ~ ' + interval 1 month') }} as month,
        offers.aggregation_id,
        sum(offers.ucap_kw) as month_before_ucap_kw
    from {{ ref('aggregation_ucap') }} as offers
    group by all
),

member_ucap as (
    select
        month,
        aggregation_id,
        sum(ucap_kw) as member_ucap_kw
    from {{ ref('resource_ucap') }}
    group by all
)

select
    month,
    aggregation_id,
    months.capability_period,
    members.accepted_scrs,
    offers.resources,
    offers.ucap_kw,
    offers.offer_mw,
    {{ exact('abs(offers.ucap_kw - member_ucap.member_ucap_kw)') }} as unreconciled_kw,
    offers.strike_price_usd_per_mwh,
    rules.strike_price_max_usd_per_mwh,
    rules.offer_step_kw / 1000 as smallest_offer_mw,
    month_before.month_before_ucap_kw,
    if(offers.ucap_kw = month_before_ucap_kw, 0, {{ exact('abs(offers.ucap_kw / month_before_ucap_kw - 1)') }})
        as swing_fraction,
    rules.offer_swing_fraction
from {{ ref('aggregation_ucap') }} as offers
full outer join members using (month, aggregation_id)
left join member_ucap using (month, aggregation_id)
left join month_before using (month, aggregation_id)
inner join {{ ref('auction_months') }} as months using (month)
left join {{ ref('rules') }} as rules using (month)
