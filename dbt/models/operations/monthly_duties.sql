{{ config(materialized='ephemeral') }}

-- A month's duty comes on the to-do list when the month before has closed.
with windows as (
    select
        milestone,
        subject as month,
        opens_at,
        closes_at as due_at,
        lag(closes_at) over (partition by milestone order by subject) as listed_from
    from {{ ref('calendar') }}
    where milestone in ('enrollment', 'aggregation_management', 'partial_sales')
),

enrollments as (
    select
        'enrollment' as kind,
        'enrollment' as milestone,
        changes.month,
        changes.rip,
        {{ whole_sum('changes.ucap_kw') }} / 1000 as mw,
        {{ whole_sum(priced('changes.ucap_kw', 'prices.usual_usd_per_kw_month')) }} as capacity_usd,
        bool_and(changes.is_sent_by_input) as is_sent_by_input,
        concat_ws(
            '. ',
            {% for change, title in [('new', 'New'), ('changed', 'Changed'), ('separated', 'To separate in DRIS')] %}
                '{{ title }}: ' || nullif(
                    {{ some_of(distinct_list("if(changes.change = '" ~ change ~ "', changes.resource_id, null)")) }}, ''
                ){% if not loop.last %},{% endif %}
            {% endfor %}
        ) as detail
    from {{ ref('enrollment_changes') }} as changes
    left join {{ ref('zones') }} as zones on changes.zone = zones.zone
    left join {{ ref('month_prices') }} as prices on changes.month = prices.month and zones.locality = prices.locality
    group by changes.month, changes.rip
),

dated_strikes as (
    select strikes.month, strikes.aggregation_id from {{ ref('strike_prices') }} as strikes
    inner join {{ ref('stg_strike_prices') }} as given on strikes.source = given.source
    where given.submitted_at is not null
),

-- A strike price holds until it is replaced, so one is owed only where it is new or there is no valid one.
new_strikes as (
    select
        offers.*,
        coalesce(offers.strike_price_usd_per_mwh between 0 and rules.strike_price_max_usd_per_mwh, false) as is_valid
    from {{ ref('aggregation_ucap') }} as offers
    inner join {{ ref('rules') }} as rules on offers.month = rules.month
    qualify
        not is_valid or offers.strike_price_usd_per_mwh is distinct from
        lag(offers.strike_price_usd_per_mwh) over (partition by offers.aggregation_id order by offers.month)
),

strikes as (
    select
        'strike-price' as kind,
        'aggregation_management' as milestone,
        month,
        new_strikes.rip,
        {{ whole_sum('new_strikes.offer_mw') }} as mw,
        {{ whole_sum(priced('new_strikes.offer_mw * 1000', 'prices.usual_usd_per_kw_month')) }} as capacity_usd,
        bool_and(new_strikes.is_valid and dated_strikes.month is not null) as is_sent_by_input,
        list(concat(
            'aggregation ', aggregation_id,
            if(
                new_strikes.is_valid,
                concat(' at $', {{ shown('new_strikes.strike_price_usd_per_mwh') }}, '/MWh'),
                ' has no valid price in inbox/strike_prices/'
            )
        ) order by new_strikes.is_valid, aggregation_id) as prices_text,
        'To enter: ' || {{ some_of('prices_text') }} as detail,
        prices_text::varchar as contents
    from new_strikes
    left join dated_strikes using (month, aggregation_id)
    left join {{ ref('month_prices') }} as prices using (month, locality)
    group by month, new_strikes.rip
),

-- Until its spot auction has closed, a month may still be sold in full.
partial_sales as (
    select
        'partial-sales' as kind,
        'partial_sales' as milestone,
        month,
        offers.rip,
        {{ whole_sum('offers.offer_mw - sales.sales_kw / 1000') }} as mw,
        0 as capacity_usd,
        bool_and(sales.has_partial_sales_report and (month, aggregation_id) in (
            select (reports.month, reports.aggregation_id) from {{ ref('resource_sales') }} as reports
            where reports.submitted_at is not null
        )) as is_sent_by_input,
        'Sold in part: aggregation ' || {{ some_of(distinct_list('aggregation_id')) }} as detail
    from {{ ref('aggregation_ucap') }} as offers
    inner join {{ ref('aggregation_sales') }} as sales using (month, aggregation_id)
    inner join {{ ref('calendar') }} as spot on spot.milestone = 'spot_auction' and month = spot.subject
    where {{ is_partly_sold('sales', 'offers') }} and spot.closes_at < as_of()
    group by month, offers.rip
),

with_content as (
    select * from enrollments
    union all by name
    select * exclude (prices_text) from strikes
    union all by name
    select * from partial_sales
),

-- A change that was sent and then taken back is still in DRIS. What it was worth is no longer known.
owed as (
    select * from with_content
    union all by name
    select
        recorded.kind,
        if(recorded.kind = 'enrollment', 'enrollment', 'aggregation_management') as milestone,
        recorded.subject as month,
        recorded.rip,
        false as is_sent_by_input,
        'It is now the same as in the month before' as detail
    from {{ ref('duty_outcomes') }} as recorded
    anti join with_content
        on
            recorded.kind = with_content.kind and recorded.subject = with_content.month
            and recorded.rip = with_content.rip
    where recorded.kind in ('enrollment', 'strike-price')
),

-- Of an enrollment's rows as they were given, so that no later move, posting or missed month alters it.
digests as (
    select
        'enrollment' as kind,
        enrolled.month,
        enrolled.rip,
        md5(string_agg(to_json([
            enrolled.resource_id, enrolled.program,
            {% for field in enrollment_fields() %}
                {{ 'given' if field == 'aggregation_id' else 'enrolled' }}.{{ field }}::varchar,
            {% endfor %}
            enrolled.acl_basis
        ]), '' order by enrolled.resource_id)) as digest
    from {{ ref('enrollment_status') }} as enrolled
    inner join (select distinct source, aggregation_id from {{ ref('stg_enrollments') }}) as given
        on enrolled.source = given.source
    group by enrolled.month, enrolled.rip
)

select
    owed.* exclude (milestone, contents),
    coalesce(digests.digest, owed.contents) as contents,
    month as subject,
    windows.opens_at,
    windows.due_at,
    least(windows.listed_from, windows.opens_at) as listed_from,
    0 as energy_usd
from owed
inner join windows using (milestone, month)
left join digests using (kind, month, rip)
where month >= coalesce(first_month(), '')
