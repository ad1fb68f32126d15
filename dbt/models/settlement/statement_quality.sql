-- A shortfall rests on the performance of its whole period, and a baseline on the readings of the days before its call.
with baseline_days as (
    select event_id, resource_id, day from {{ ref('cbl_days') }}
    union all
    select event_id, resource_id, event_day from {{ ref('calls') }}
),

by_day as (
    select min(refusal_no) as refusal_no, kind, resource_id, first_day, submitted_at, arrived_at, replaced_at
    from (select * from {{ ref('placed_refusals') }} as given where {{ is_visible('given') }})
    where kind in ('meter', 'load_changes')
    group by file_no, kind, resource_id, first_day, submitted_at, arrived_at, replaced_at
),

owned as (
    select * from by_day
    where resource_id is not null
    union all
    select by_day.* replace (anybody.resource_id as resource_id)
    from by_day
    cross join (select distinct members.resource_id from {{ ref('refusal_members') }} as members) as anybody
    where by_day.resource_id is null
),

-- A reading can end the fall that it lies in, or lengthen one that it lies beside into a change of status. The run of
-- low days on its other side may be too short to be on record.
doubted_falls as (
    select owned.refusal_no, owned.resource_id, falls.starts_on
    from owned
    inner join {{ ref('load_falls') }} as falls on owned.resource_id = falls.resource_id
    inner join {{ ref('rules') }} as rules on falls.month = rules.month
    where owned.kind = 'meter' and coalesce(owned.first_day between falls.starts_on - 1 and falls.ends_on + 1, true)
    window beside as (partition by owned.refusal_no, owned.resource_id)
    qualify
        falls.kind = 'status'
        or (
            (owned.first_day between falls.starts_on and falls.ends_on) is not true
            and sum(falls.days) over beside + 1 + if(count(*) over beside = 1, rules.change_of_load_days, 0)
            > rules.change_of_status_days
        )
),

-- The months in which a resource's own charge is in doubt. A change of status is charged however late it is reported,
-- and an unreported one on the highest reading of the whole month.
doubted_charges as (
    select owned.refusal_no, owned.resource_id, accepted.month
    from owned
    inner join {{ ref('accepted_scrs') }} as accepted on owned.resource_id = accepted.resource_id
    where owned.kind = 'load_changes' and coalesce(accepted.month >= {{ month_of('owned.first_day') }}, true)
    union
    select doubted_falls.refusal_no, resource_id, unreported.month
    from doubted_falls
    inner join {{ ref('unreported_falls') }} as unreported using (resource_id, starts_on)
    union
    select owned.refusal_no, owned.resource_id, unreported.month
    from owned
    inner join {{ ref('unreported_falls') }} as unreported
        on owned.resource_id = unreported.resource_id and unreported.month = {{ month_of('owned.first_day') }}
    where owned.kind = 'meter' and unreported.kind = 'status'
    union
    select prices.refusal_no, accepted.resource_id, accepted.month
    from {{ ref('refusal_months') }} as prices
    inner join {{ ref('accepted_scrs') }} as accepted on prices.month = accepted.month
    where
        prices.kind = 'auction_prices'
        and accepted.resource_id in (
            select falls.resource_id from {{ ref('unreported_falls') }} as falls where falls.kind = 'status'
            union all
            select reports.resource_id from {{ ref('load_change_reports') }} as reports where reports.kind = 'status'
        )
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
    where given.kind = 'meter' and {{ is_visible('given', 'calls.cutoff') }}
    union
    -- A resource bears only the greatest of its charges in a period, so doubt about one is doubt about the others.
    select doubted.refusal_no, accepted.month, accepted.rip
    from doubted_charges as doubted
    inner join {{ ref('accepted_scrs') }} as accepted
        on doubted.resource_id = accepted.resource_id
            and accepted.period_no = {{ period_no(first_day('doubted.month')) }}
    where
        accepted.month = doubted.month
        or accepted.acl_basis = 'provisional'
        or accepted.incremental_kw > 0
        or (accepted.month, accepted.resource_id) in (
            select (charged.month, charged.subject) from {{ ref('shortfalls') }} as charged
        )
    union
    -- Sales outlast an aggregation's members, and a test calls a resource that has left.
    select given.refusal_no, given.month, aggregations.rip
    from {{ ref('refusal_months') }} as given
    inner join {{ ref('aggregations') }} as aggregations on given.month = aggregations.month
    where
        given.kind in ('sales', 'auction_prices', 'parameters')
        and coalesce(given.aggregation_id = aggregations.aggregation_id, true)
    union
    select given.refusal_no, given.month, calls.rip
    from {{ ref('refusal_months') }} as given
    inner join {{ ref('calls') }} as calls on given.month = calls.month
    where
        given.kind in ('lbmp', 'day_ahead_schedules')
        and coalesce(given.resource_id = calls.resource_id, list_contains(given.zones, calls.zone), true)
    union
    select refusal_no, null, null from {{ ref('refused_rows') }}
    where not is_placed and (feeds_ucap or kind in ('lbmp', 'auction_prices', 'day_ahead_schedules'))
),

stated as (
    select month, rip from {{ ref('statement_lines') }}
    union
    select refused.month, refused.rip from refused
    inner join {{ ref('refused_rows') }} as given using (refusal_no)
    where given.kind = 'sales' and refused.rip is not null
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
    select
        month, positions.rip, 'shortfall', resource_id,
        concat(exposed.kind, ': ', coalesce(positions.first_cause, 'a reading is awaited. Add it to inbox/meter/')), 1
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
    inner join stated
        on coalesce(refused.month = stated.month, true) and coalesce(refused.rip = stated.rip, true)
)

select * from needs
