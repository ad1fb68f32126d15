-- How far a row of each kind reaches: over which months, by which deadline, and to which of the resources that its
-- labels fit. Then whether it bears on those months' offers, and when on the performance that later factors rest on.
-- Readings go by the hours in which they are used, in refusal_reach_by_hours.
with reach (kind, span, deadline, whom, is_offer, performs_if) as (
    values
    ('enrollments', 'rest of period', 'enrollment', 'all', true, 'always'),
    ('aggregation_moves', 'rest of period', 'management', 'all', true, 'never'),
    ('strike_prices', 'onward', 'management', 'all', true, 'never'),
    ('loss_factors', 'onward', 'none', 'all', true, 'never'),
    ('posted_factors', 'rest of period', 'none', 'all', true, 'never'),
    ('parameters', 'onward', 'none', 'all', true, 'called in period'),
    ('load_changes', 'onward', 'enrollment', 'all', true, 'called in period'),
    ('load_changes', 'onward', 'month begins', 'measured', false, 'always'),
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
        refused.* exclude (stands_for, is_reading, hour, event_id),
        reach.* exclude (kind),
        months.month,
        months.period_no,
        months.first_day as month_begins_on,
        case reach.deadline
            when 'enrollment' then months.enrollment_cutoff
            when 'management' then months.management_cutoff
            when 'partial sales' then months.partial_sales_cutoff
            when 'month begins' then {{ cutoff('months.first_day::timestamptz') }}
            else as_of()
        end as cutoff,
        date_diff('month', refused.first_day, months.first_day) as months_on,
        months.period_no - {{ period_no('refused.first_day') }} as periods_on
    from {{ ref('placed_refusals') }} as refused
    inner join reach on refused.kind = reach.kind
    cross join {{ ref('auction_months') }} as months
    where
        {{ is_visible('refused', 'cutoff') }}
        and case reach.span
            when 'month' then months_on = 0
            when 'three months' then months_on between 0 and 2
            when 'onward' then months.first_day >= refused.first_day
            when 'rest of period' then months_on >= 0 and periods_on = 0
            when 'period' then periods_on = 0
            when 'like period' then periods_on = 2
        end is not false
)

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
