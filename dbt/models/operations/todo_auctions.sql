{{ config(materialized='ephemeral') }}

-- The reminder comes two weeks ahead, as the first alert does.
with auction_months as (
    select
        deadlines.milestone,
        deadlines.subject,
        deadlines.closes_at,
        months.month,
        months.is_draft
    from {{ ref('open_deadlines') }} as deadlines
    inner join {{ ref('todo_months') }} as months on deadlines.subject in (months.month, months.capability_period)
    where
        deadlines.milestone in ('strip_auction', 'monthly_auction')
        and deadlines.closes_at::date - 14 <= as_of()::date
        and months.is_live
),

-- Spot-only UCAP may not be sold here, and what is sold already cannot be sold again.
unsold as (
    select
        auction_months.*,
        offers.aggregation_id,
        offers.locality,
        offers.offer_mw is null or exists (
            select 1 from {{ source('gate', 'findings') }} as found
            where
                found.is_holding and (
                    found.aggregation_id is null
                    or (found.month = offers.month and found.aggregation_id = offers.aggregation_id)
                )
        ) as is_held,
        offers.ucap_kw - offers.spot_only_ucap_kw - coalesce(sales.outside_spot_kw, 0) as free_kw,
        {{ offered_mw(at_least('free_kw', 0), 'rules') }} as mw
    from auction_months
    inner join {{ ref('aggregation_ucap') }} as offers using (month)
    inner join {{ ref('rules') }} as rules using (month)
    left join {{ ref('aggregation_sales') }} as sales using (month, aggregation_id)
),

-- A strip sale runs through every month of its period, so the lowest month's offer applies.
offers as (
    select
        unsold.subject,
        unsold.aggregation_id,
        any_value(unsold.locality) as locality,
        min(unsold.month) as first_month,
        bool_or(unsold.is_held) as is_held,
        if(
            count(*) = (select count(*) from auction_months where auction_months.subject = unsold.subject),
            min(unsold.mw),
            0
        ) as mw
    from unsold
    group by unsold.subject, unsold.aggregation_id
),

totals as (
    select
        offers.subject,
        sum(offers.mw order by offers.mw) filter (where not offers.is_held) as mw,
        {{ whole_sum(priced('if(offers.is_held, 0, offers.mw)', 'prices.usual_usd_per_kw_month * 1000')) }} as usd,
        list(concat(offers.aggregation_id, ' ', {{ mw_text('offers.mw') }}) order by offers.aggregation_id)
        filter (where offers.mw > 0 and not offers.is_held) as offered,
        {{ distinct_list('if(offers.is_held, offers.aggregation_id, null)') }} as held
    from offers
    left join {{ ref('month_prices') }} as prices
        on offers.first_month = prices.month and offers.locality = prices.locality
    group by offers.subject
),

auctions as (
    select milestone, subject, closes_at, min(month) as month, bool_or(is_draft) as is_draft from auction_months
    group by all
)

select
    'action' as section,
    auctions.milestone as code,
    auctions.closes_at as due_at,
    auctions.month,
    concat(
        'The ', replace(auctions.milestone, '_', ' '), ' for ', auctions.subject, ' is coming. ',
        case
            when totals.subject is null then 'No SCR is enrolled and accepted for it yet.'
            when totals.offered is null then 'Nothing can be offered.'
            else concat(
                    'You can offer ', {{ mw_text('totals.mw') }}, if(auctions.is_draft, ', by the draft', null),
                    ': aggregation ', array_to_string(totals.offered, ', '), '.'
                )
        end,
        ' Held and left out: ' || nullif({{ some_of('totals.held') }}, '') || '.'
    ) as what,
    if(
        totals.offered is null,
        'If you want to sell in it, first enroll the sites, or clear what holds them.',
        'If you want to sell in it, offer no more than that. Then add what is sold to inbox/sales/.'
    ) as what_to_do,
    totals.mw,
    totals.usd
from auctions
left join totals on auctions.subject = totals.subject
where
    len(totals.offered) > 0 or len(totals.held) > 0
    -- The strip closes before its period's first enrollment does, so a portfolio may have no rows for it yet.
    or (
        totals.subject is null and auctions.milestone = 'strip_auction' and exists (
            select 1 from {{ ref('aggregation_ucap') }} as standing
            where standing.month = {{ month_of(first_day('auctions.month') ~ ' - 1') }}
        )
    )
