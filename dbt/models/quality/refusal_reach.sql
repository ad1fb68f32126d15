-- How far a row of each kind reaches: over which months, by which deadline, and to which of the resources that its
-- labels fit. Then whether it bears on those months' offers, and when on the performance that later factors rest on.
-- Readings go by the hours in which they are used, further down.
with reach (kind, span, deadline, whom, is_offer, performs_if) as (
    values
    ('enrollments', 'rest of period', 'enrollment', 'all', true, 'always'),
    ('aggregation_moves', 'rest of period', 'management', 'all', true, 'never'),
    ('strike_prices', 'onward', 'management', 'all', true, 'never'),
    ('loss_factors', 'onward', 'none', 'all', true, 'never'),
    ('posted_factors', 'rest of period', 'none', 'all', true, 'never'),
    ('parameters', 'onward', 'none', 'all', true, 'called in period'),
    ('load_changes', 'onward', 'enrollment', 'all', true, 'called in period'),
    ('calendar', 'month', 'none', 'all', true, 'called in period'),
    ('holidays', 'three months', 'none', 'all', true, 'called in month'),
    ('peak_hours', 'like period', 'none', 'computed ACL', true, 'called in period'),
    ('peak_hours', 'period', 'none', 'verified ACL', false, 'called in period'),
    ('zone_load', 'like period', 'none', 'computed peak hours', true, 'called in period'),
    ('zone_load', 'period', 'none', 'verified ACL', false, 'called in period'),
    {% for kind in ['events', 'notices'] %}
        ('{{ kind }}', 'period', 'none', 'all', false, 'always'),
        ('{{ kind }}', 'like period', 'none', 'computed peak hours', true, 'called in period'),
    {% endfor %}
    ('sales', 'rest of period', 'none', 'all', false, 'called in month'),
    ('resource_sales', 'month', 'partial sales', 'its aggregation', false, 'called in month'),
    ('auction_prices', 'rest of period', 'none', 'all', false, 'never'),
    ('lbmp', 'month', 'none', 'called', false, 'never'),
    ('day_ahead_schedules', 'three months', 'none', 'called', false, 'never')
),

called as (
    select
        zone,
        list(period_no) as periods,
        list(month) as months
    from (select period_no, month, unnest(zones) as zone from {{ ref('events') }})
    group by zone
),

members as (
    select
        enrolled.*,
        coverage.basis = 'posted' as has_posted_hours,
        list_contains(called.periods, enrolled.period_no) is true as is_called_in_period,
        list_contains(called.months, enrolled.month) is true as is_called_in_month
    from {{ ref('enrollment_rows') }} as enrolled
    left join called on enrolled.zone = called.zone
    left join {{ ref('peak_hour_coverage') }} as coverage
        on enrolled.period_no - 2 = coverage.period_no and enrolled.zone = coverage.zone
    where exists (select 1 from {{ ref('refused_rows') }})
),

-- A row whose submitted_at is what cannot be read may have been in time for any deadline. One zone's load is part of
-- the NYCA's, which ranks every zone's hours.
placed as (
    select
        refused.* replace (
            if(
                refused.submitted_at is null and regexp_matches(refused.problem, '(?i)column submitted'),
                to_timestamp(0),
                refused.submitted_at
            ) as submitted_at,
            if(refused.kind = 'zone_load', null, refused.zones) as zones
        ),
        {{ known_at('refused') }} as known_by
    from {{ ref('refused_rows') }} as refused
    left join {{ ref('rules') }} as rules on rules.month = {{ month_of('refused.first_day') }}
    where
        refused.is_placed
        and case
            when refused.hour is null then true
            when refused.kind = 'zone_load'
                then hour(refused.hour) between rules.peak_first_hour and rules.peak_last_hour
            when refused.kind = 'lbmp' then refused.hour in (select paid.hour from {{ ref('paid_hours') }} as paid)
        end is not false
),

accounts as (
    select distinct account_number, resource_id from members
),

-- A row that names only an account is of each resource that has had it. One that names neither is anybody's.
named as (
    select placed.* replace (coalesce(placed.resource_id, accounts.resource_id) as resource_id)
    from placed
    left join accounts on placed.resource_id is null and placed.account_number = accounts.account_number
    where
        placed.kind = 'enrollments'
        or placed.account_number is null
        or coalesce(placed.resource_id, accounts.resource_id) is not null
),

-- Rows of a file that differ only within a month reach alike, so the first of them stands for all.
alike as (
    select
        named.* exclude (refusal_no, sheet, line, problem, hour, first_day, event_id),
        if(kind = 'loss_factors', first_day, date_trunc('month', first_day)::date) as first_day,
        min(refusal_no) as refusal_no,
        list(refusal_no) as stands_for
    from named
    semi join reach using (kind)
    group by all
),

-- The good rows that end what an earlier row for their key says.
successors as (
    {% for kind, key, day in [
        ('enrollments', 'resource_id, rip, program', first_day('effective_month')),
        ('aggregation_moves', 'resource_id', first_day('month')),
        ('strike_prices', 'aggregation_id', first_day('month')),
        ('loss_factors', 'transmission_owner, voltage_level', 'effective_from')
    ] %}
        select
            '{{ kind }}' as kind,
            {{ key }},
            {{ day }} as first_day,
            submitted_at,
            arrived_at,
            replaced_at
        from {{ ref('stg_' ~ kind) }}
        {{ 'union all by name' if not loop.last }}
    {% endfor %}
),

spanned as (
    select
        alike.* exclude (stands_for),
        reach.* exclude (kind),
        months.month,
        months.period_no,
        months.first_day as month_begins_on,
        case reach.deadline
            when 'enrollment' then months.enrollment_cutoff
            when 'management' then months.management_cutoff
            when 'partial sales' then months.partial_sales_cutoff
            else as_of()
        end as cutoff,
        date_diff('month', alike.first_day, months.first_day) as months_on,
        months.period_no - {{ period_no('alike.first_day') }} as periods_on
    from alike
    inner join reach on alike.kind = reach.kind
    cross join {{ ref('auction_months') }} as months
    where
        {{ is_visible('alike', 'cutoff') }}
        and case reach.span
            when 'month' then months_on = 0
            when 'three months' then months_on between 0 and 2
            when 'onward' then months.first_day >= alike.first_day
            when 'rest of period' then months_on >= 0 and periods_on = 0
            when 'period' then periods_on = 0
            when 'like period' then periods_on = 2
        end is not false
),

standing as (
    select spanned.*
    from spanned
    anti join successors as later
        on
            spanned.kind = later.kind
            and {{ succession_key('spanned') }} = {{ succession_key('later') }}
            and spanned.month_begins_on >= later.first_day
            and (
                spanned.first_day < later.first_day
                or (spanned.first_day = later.first_day and spanned.known_by < {{ known_at('later') }})
            )
            and {{ is_visible('later', 'spanned.cutoff') }}
),

-- Where a resource stands in the month, or else where it stood or will stand nearest to it.
nearest as (
    select
        standing.refusal_no,
        standing.month,
        members.resource_id,
        members.aggregation_id,
        members.rip,
        members.zone
    from standing
    inner join members on standing.resource_id = members.resource_id
    where standing.kind in ('enrollments', 'aggregation_moves', 'resource_sales') and members.program = 'SCR'
    qualify
        row_number() over (
            partition by standing.refusal_no, standing.month, members.resource_id
            order by
                members.month > standing.month asc,
                abs(date_diff('month', {{ first_day('members.month') }}, standing.month_begins_on)) asc
        ) = 1
),

-- The members that a row's labels fit. A resource is label enough, and so is an aggregation.
fitted as (
    select standing.refusal_no, standing.span, members.month, members.resource_id
    from standing
    inner join members using (month, resource_id)
    union
    select standing.refusal_no, standing.span, members.month, members.resource_id
    from standing
    inner join members using (month, aggregation_id)
    where standing.resource_id is null
    union
    select standing.refusal_no, standing.span, members.month, members.resource_id
    from (select * from standing where resource_id is null and aggregation_id is null) as standing
    inner join members on standing.month = members.month
    where
        coalesce(list_contains(standing.zones, members.zone), true)
        {% for label in ['rip', 'transmission_owner', 'voltage_level'] %}
            and coalesce(standing.{{ label }} = members.{{ label }}, true)
        {% endfor %}
    union
    -- One resource's partial sale decides whether the others of its aggregation count as sold.
    select standing.refusal_no, standing.span, members.month, members.resource_id
    from standing
    inner join nearest using (refusal_no, month)
    inner join members on standing.month = members.month and nearest.aggregation_id = members.aggregation_id
    where standing.whom = 'its aggregation'
),

by_labels as (
    select
        standing.refusal_no,
        standing.kind,
        members.month,
        members.resource_id,
        members.aggregation_id,
        members.rip,
        standing.is_offer,
        members.program = 'SCR' and case standing.performs_if
            when 'called in period' then members.is_called_in_period
            when 'called in month' then members.is_called_in_month
            else standing.performs_if = 'always'
        end as is_performance
    from fitted
    inner join standing using (refusal_no, span, month)
    inner join members on fitted.month = members.month and fitted.resource_id = members.resource_id
    where
        case standing.whom
            when 'computed ACL' then members.acl_basis = 'computed'
            when 'computed peak hours' then members.acl_basis = 'computed' and members.has_posted_hours is not true
            when 'verified ACL' then members.acl_basis = 'provisional' or members.incremental_kw > 0
            when 'called' then members.is_called_in_month
            else true
        end
),

-- An enrollment or a move also bears on the aggregations that its resource could have joined: the one that it names,
-- those to which it was moved, the one that it is known in, or else any of its RIP's in its zone.
joining as (
    select
        standing.*,
        nearest.aggregation_id as known_in,
        coalesce(standing.rip, nearest.rip) as own_rip,
        coalesce(standing.zones, if(nearest.zone is null, null, [nearest.zone])) as own_zones,
        coalesce(standing.program != 'EDRP', true) as may_be_scr
    from standing
    left join nearest using (refusal_no, month, resource_id)
    where standing.kind in ('enrollments', 'aggregation_moves')
),

destinations as (
    select
        *,
        if(may_be_scr, coalesce(aggregation_id, known_in), null) as destination
    from joining
    union all
    select joining.*, moved.aggregation_id
    from joining
    inner join {{ ref('stg_aggregation_moves') }} as moved on joining.resource_id = moved.resource_id
    inner join {{ ref('auction_months') }} as months on joining.month = months.month
    where
        joining.kind = 'enrollments'
        and joining.may_be_scr
        and moved.month between coalesce({{ month_of('joining.first_day') }}, '') and joining.month
        and {{ is_visible('moved', 'months.management_cutoff') }}
    union all
    select joining.*, others.aggregation_id
    from joining
    inner join {{ ref('aggregations') }} as others on joining.month = others.month
    where
        joining.aggregation_id is null
        and joining.may_be_scr
        and (joining.kind = 'enrollments') = (joining.known_in is null)
        and coalesce(joining.own_rip = others.rip, true)
        and coalesce(list_contains(joining.own_zones, others.zone), true)
),

-- Every hour whose reading, adjustment or response a figure rests on.
used_hours as (
    select
        ['meter', 'adjustments'] as kinds,
        readings.month,
        readings.resource_id,
        readings.hour,
        months.enrollment_cutoff as cutoff,
        'peak' as used_as,
        null as event_id
    from {{ ref('peak_hour_readings') }} as readings
    inner join {{ ref('auction_months') }} as months on readings.month = months.month
    union all
    select
        ['meter', 'responses'], calls.enrollment_month, calls.resource_id, readings.hour, calls.cutoff,
        if(calls.is_required, 'performance', 'payment'), calls.event_id
    from {{ ref('call_readings') }} as readings
    inner join {{ ref('calls') }} as calls using (event_id, resource_id)
    union all
    select
        ['meter', 'adjustments'], months.month, readings.resource_id, readings.hour, months.verification_cutoff,
        'verification', null
    from {{ ref('verification_hours') }} as readings
    inner join {{ ref('auction_months') }} as months on readings.span in (months.month, months.capability_period)
),

timed as (
    select * from named
    where
        kind in ('meter', 'adjustments', 'responses')
        and (hour is null or hour in (select used_hours.hour from used_hours))
),

owned as (
    select * from timed
    where resource_id is not null
    union all
    select timed.* replace (anybody.resource_id as resource_id)
    from timed
    cross join (select distinct members.resource_id from members) as anybody
    where timed.resource_id is null
),

by_hours as (
    select distinct
        owned.refusal_no,
        owned.kind,
        members.month,
        members.resource_id,
        members.aggregation_id,
        members.rip,
        used.used_as = 'peak' as is_offer,
        used.used_as != 'payment' and members.is_called_in_period as is_performance
    from owned
    inner join used_hours as used on owned.resource_id = used.resource_id
    inner join members on used.month = members.month and used.resource_id = members.resource_id
    where
        list_contains(used.kinds, owned.kind)
        and coalesce(owned.hour = used.hour, owned.first_day = used.hour::date, true)
        and coalesce(owned.event_id = used.event_id, true)
        and {{ is_visible('owned', 'used.cutoff') }}
),

touched as (
    select * from by_labels
    union
    select * from by_hours
    union
    select
        refusal_no, kind, month, resource_id, destination, own_rip, true,
        kind = 'enrollments' and may_be_scr
    from destinations
),

performed as (
    select distinct
        touched.refusal_no,
        touched.kind = 'enrollments' as is_enrollment,
        touched.resource_id,
        touched.rip,
        months.period_no,
        months.period_no + unnest([2, 3]) as applies_in
    from touched
    inner join {{ ref('auction_months') }} as months on touched.month = months.month
    where touched.is_performance
),

users as (
    select
        accepted.*,
        applied.factor_basis,
        applied.is_factor_posted
    from {{ ref('accepted_scrs') }} as accepted
    inner join {{ ref('applied_factors') }} as applied using (month, resource_id)
),

-- The RIP's and the program's factors weigh the resources of the prior like period.
weighed as (
    select distinct
        performed.refusal_no,
        performed.applies_in,
        performed.is_enrollment,
        coalesce(weights.rip, performed.rip) as rip
    from performed
    left join {{ ref('rip_factor_weights') }} as weights
        on performed.applies_in = weights.period_no and performed.resource_id = weights.resource_id
    where weights.resource_id is not null or performed.applies_in = performed.period_no + 2
),

-- A posted factor rests on nothing of ours. But an enrollment can be what gives a resource its history, or a RIP a
-- factor, and so decide which factor applies.
by_factors as (
    select performed.refusal_no, users.month, users.aggregation_id, users.rip
    from performed
    inner join users on performed.applies_in = users.period_no and performed.resource_id = users.resource_id
    where
        if(
            users.factor_basis = 'aggregation',
            not users.is_factor_posted,
            performed.is_enrollment and users.has_history is null
        )
    union
    select weighed.refusal_no, offers.month, offers.aggregation_id, offers.rip
    from weighed
    inner join (
        select distinct month, period_no, aggregation_id, rip, factor_basis, is_factor_posted from users
        where factor_basis != 'aggregation'
    ) as offers on weighed.applies_in = offers.period_no
    where
        case
            when offers.factor_basis = 'rip'
                then not offers.is_factor_posted and coalesce(weighed.rip = offers.rip, true)
            when offers.is_factor_posted then weighed.is_enrollment and coalesce(weighed.rip = offers.rip, true)
            else true
        end
),

reached as (
    select refusal_no, month, aggregation_id, rip, is_offer, is_performance from touched
    union all
    select *, true, false from by_factors
)

select
    reached.refusal_no,
    reached.month,
    reached.aggregation_id,
    reached.rip,
    coalesce(any_value(alike.stands_for), [reached.refusal_no]) as stands_for,
    bool_or(reached.is_offer) and reached.aggregation_id is not null as is_offer,
    bool_or(reached.is_performance) as is_performance
from reached
left join alike on reached.refusal_no = alike.refusal_no
group by reached.refusal_no, reached.month, reached.aggregation_id, reached.rip
order by reached.refusal_no, reached.month, reached.aggregation_id, reached.rip
