{% set amounts = ['capacity_usd', 'energy_usd', 'charge_usd', 'holdback_usd'] %}
{% set facts = [
    'sold_kw', 'price_usd_per_kw_month', 'capacity_share', 'fixed_usd_per_kw_month', 'own_factor', 'energy_share',
    'charge_share',
] %}

with closed as (
    select * from {{ source('store', 'closed_lines') }}
),

closed_months as (
    select distinct
        month,
        rip,
        {{ month_of(first_day('month') ~ ' + interval 1 month') }} as next_month
    from closed
),

first_open as (
    select
        closed_months.month as for_month,
        closed_months.rip,
        min(later.next_month) as month
    from closed_months
    inner join closed_months as later on closed_months.rip = later.rip and closed_months.month <= later.month
    anti join closed_months as taken on later.rip = taken.rip and later.next_month = taken.month
    group by all
),

today as (
    select
        month as for_month,
        rip,
        customer_id,
        resource_id,
        {% for part in ['capacity', 'energy', 'charge'] %}
            customer_{{ part }}_usd as {{ part }}_usd,
        {% endfor %}
        -customer_exposure_usd as holdback_usd,
        {{ facts | join(', ') }},
        is_estimate,
        charged_because,
        is_in_doubt,
        incomplete_because
    from {{ ref('customer_statements') }}
    where resource_id is not null
),

-- All that was closed for a month, in that month or as an adjustment, and what the last of it rested on.
recorded as (
    select
        for_month,
        rip,
        customer_id,
        resource_id,
        {% for fact in facts %}
            arg_max_null({{ fact }}, close_no) as {{ fact }},
        {% endfor %}
        sum(columns({{ amounts }}))
    from closed
    group by all
),

-- In words that name nobody and give no share, since the customer reads them.
changes as (
    select
        for_month,
        rip,
        customer_id,
        resource_id,
        {% for amount in amounts %}
            if(today.for_month is null, 0, today.{{ amount }}) - coalesce(recorded.{{ amount }}, 0) as {{ amount }},
        {% endfor %}
        {% for fact in facts + ['is_estimate', 'charged_because', 'incomplete_because'] %}
            today.{{ fact }},
        {% endfor %}
        case
            when recorded.for_month is null then ['the site now counts for this customer in that month']
            when today.for_month is null then ['the site no longer counts for this customer in that month']
            else {{ reasons([
                (
                    'today.capacity_usd != recorded.capacity_usd and today.sold_kw != recorded.sold_kw',
                    "'the UCAP sold went from ', " ~ kw_text('recorded.sold_kw') ~ ", ' to ', "
                    ~ kw_text('today.sold_kw')
                ),
                (
                    'today.capacity_usd != recorded.capacity_usd
                    and today.price_usd_per_kw_month != recorded.price_usd_per_kw_month',
                    "'the capacity price went from ', " ~ price_text('recorded.price_usd_per_kw_month') ~ ", ' to ', "
                    ~ price_text('today.price_usd_per_kw_month') ~ ", ' a kW-month'"
                ),
                (
                    'today.own_factor != recorded.own_factor',
                    "format('the site''s performance went from {:.1f}% to {:.1f}%',
                    100 * recorded.own_factor, 100 * today.own_factor)"
                ),
                (
                    '(today.capacity_share, today.fixed_usd_per_kw_month, today.energy_share, today.charge_share,
                    today.own_factor is null) is distinct from (recorded.capacity_share,
                    recorded.fixed_usd_per_kw_month, recorded.energy_share, recorded.charge_share,
                    recorded.own_factor is null)',
                    "'the terms were changed'"
                ),
                (
                    'today.energy_usd != recorded.energy_usd and today.energy_share = recorded.energy_share',
                    "'the energy payments were worked out again, on later readings or prices'"
                ),
                (
                    'today.charge_usd != recorded.charge_usd and today.charge_share = recorded.charge_share',
                    "if(today.charge_usd < recorded.charge_usd and today.holdback_usd < recorded.holdback_usd,
                    'a possible charge became final', 'the charges were worked out again')"
                ),
                (
                    'today.holdback_usd != recorded.holdback_usd and today.charge_usd = recorded.charge_usd',
                    "case when today.holdback_usd = 0 then 'a possible charge ended'
                    when recorded.holdback_usd = 0 then 'a possible charge arose' else 'a possible charge changed' end"
                ),
            ]) }}
        end as causes
    from today
    full outer join recorded using (for_month, rip, customer_id, resource_id)
),

-- Doubt is by site, because a site whose terms are in doubt may be any customer's.
unclosed as (
    select
        coalesce(first_open.month, for_month) as month,
        changes.* replace (  -- noqa: RF02
            {% for amount in amounts %}
                if(site.is_in_doubt, null, changes.{{ amount }})::decimal(18, 2) as {{ amount }},
            {% endfor %}
            site.incomplete_because as incomplete_because
        )
    from changes
    left join first_open using (for_month, rip)
    left join today as site using (for_month, rip, resource_id)
),

listed as (
    select *, true as is_closed from closed
    union all by name
    select
        * exclude (causes, incomplete_because),
        false as is_closed,
        case
            when month = for_month or capacity_usd + energy_usd + charge_usd is null then null
            when len(causes) = 0 then 'the site''s part of the sales was worked out again'
            else array_to_string(causes, '; ')
        end as cause,
        if({{ amounts | join(' + ') }} is null, coalesce(incomplete_because, 'an amount is not yet known'), null)
            as unknown_because
    from unclosed
    where month = for_month or ({{ amounts | join(', ') }}) is distinct from (0, 0, 0, 0)
)

select
    month,
    rip,
    customer_id,
    resource_id,
    for_month,
    capacity_usd,
    energy_usd,
    charge_usd,
    (capacity_usd + energy_usd + charge_usd)::decimal(18, 2) as amount_usd,
    holdback_usd,
    cause,
    {{ facts | join(', ') }},
    is_estimate is true as is_estimate,
    charged_because,
    unknown_because,
    is_closed,
    close_no,
    closed_by,
    closed_at
from listed
order by month, rip, customer_id, for_month, resource_id
