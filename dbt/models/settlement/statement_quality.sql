-- A shortfall rests on the performance of its whole period, and a baseline on the readings of the days before its call.
with baseline_days as (
    select event_id, resource_id, day from {{ ref('cbl_days') }}
    union all
    select event_id, resource_id, event_day from {{ ref('calls') }}
),

readings as (
    select min(refusal_no) as refusal_no, resource_id, account_number, first_day, submitted_at, arrived_at, replaced_at
    from {{ ref('refused_rows') }}
    where kind = 'meter' and is_placed
    group by file_no, resource_id, account_number, first_day, submitted_at, arrived_at, replaced_at
),

owned as (
    select * from readings
    where resource_id is not null
    union all
    select readings.* replace (owners.resource_id as resource_id)
    from (select * from readings where resource_id is null) as readings
    inner join (select distinct resource_id, account_number from {{ ref('calls') }}) as owners
        on coalesce(readings.account_number = owners.account_number, true)
),

refused as (
    select reach.refusal_no, months.month, reach.rip
    from {{ ref('refusal_reach') }} as reach
    inner join {{ ref('auction_months') }} as own on reach.month = own.month
    inner join {{ ref('auction_months') }} as months on own.period_no = months.period_no
    where months.month = reach.month or reach.is_performance
    union
    select given.refusal_no, calls.month, calls.rip
    from owned as given
    inner join baseline_days as days on given.resource_id = days.resource_id and given.first_day = days.day
    inner join {{ ref('calls') }} as calls on days.event_id = calls.event_id and days.resource_id = calls.resource_id
    where {{ is_visible('given', 'calls.cutoff') }}
    union
    select refusal_no, null, null from {{ ref('refused_rows') }}
    where not is_placed and (feeds_ucap or kind in ('lbmp', 'auction_prices', 'day_ahead_schedules'))
),

-- One row for each thing that a statement needs. `missing` counts what is not there.
needs as (
    {% for need in ['baseline', 'reading', 'price'] %}
        select
            month,
            rip,
            '{{ 'lbmp' if need == 'price' else need }}' as need,
            resource_id as subject,
            event_id as about,
            coalesce(hours_without_{{ need }}, 1) as missing
        from {{ ref('energy_payments') }}
        union all
    {% endfor %}
    select
        month, rip, 'capacity price', aggregation_id, concat_ws(' ', auction, sale_id), (capacity_usd is null)::integer
    from {{ ref('capacity_payments') }}
    where rip is not null
    union all
    select
        month, rip, 'spot price', subject, kind,
        (spot_usd_per_kw_month is null or (charge_usd is null and shortfall_kw is not null))::integer
    from {{ ref('shortfalls') }}
    union all
    select month, rip, 'spot price', resource_id, kind, (spot_usd_per_kw_month is null)::integer
    from {{ ref('sanction_exposure') }}
    union all
    select month, rip, 'shortfall', subject, concat(kind, ': ', working), (shortfall_kw is null)::integer
    from {{ ref('shortfalls') }}
    union all
    select month, positions.rip, 'shortfall', resource_id, concat_ws(': ', exposed.kind, positions.first_cause), 1
    from {{ ref('sanction_exposure') }} as exposed
    inner join {{ ref('resource_positions') }} as positions using (month, resource_id)
    where exposed.basis_kw is null
    union all
    select month, recoverable.rip, 'shortfall', resource_id, 'recoverable payments: ' || verified.unknown_because, 1
    from {{ ref('recoverable_payments') }} as recoverable
    inner join {{ ref('auction_months') }} using (month)
    inner join {{ ref('verified_acl') }} as verified using (capability_period, resource_id)
    where verified.unknown_because is not null
    union all
    select month, rip, 'actual auction result' as need, aggregation_id, auction, is_simulated::integer as missing
    from {{ ref('capacity_payments') }}
    where rip is not null
    union all
    select
        calls.month, calls.rip, 'strike price' as need, resource_id, event_id,
        bool_or(paid.is_guaranteed and paid.paid_mwh > 0 and paid.strike_usd_per_mwh is null)::integer as missing
    from {{ ref('energy_payment_hours') }} as paid
    inner join {{ ref('calls') }} as calls using (event_id, resource_id)
    where paid.paid_mwh is not null
    group by all
    union all
    select month, rip, 'sales' as need, aggregation_id, 'taken as sold in full' as about, is_sale_assumed::integer
    from {{ ref('aggregation_positions') }}
    where is_sale_assumed is not null
    union all
    select
        month,
        rip,
        'test' as need,
        concat(rip, ' zone ', zone) as subject,
        'portfolio performance' as about,
        lacks_test::integer as missing
    from {{ ref('portfolio_performance') }}
    where is_final
    union all
    select distinct stated.month, stated.rip, 'good row', given.file_name, 'a refused row', 1
    from refused
    inner join {{ ref('refused_rows') }} as given using (refusal_no)
    inner join (select distinct month, rip from {{ ref('statement_lines') }}) as stated
        on coalesce(refused.month = stated.month, true) and coalesce(refused.rip = stated.rip, true)
)

select * from needs
