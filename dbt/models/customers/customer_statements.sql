{{ config(materialized='table') }}

{% set parts = {
    'capacity': "line = 'capacity'",
    'energy': "line in ('energy', 'guarantee', 'recoverable')",
    'charge': "line = 'deficiency' and is_in_total",
} %}

with lines as (
    select * from {{ ref('customer_lines') }}
    union all by name
    select month, rip, resource_id, 'capacity' as line, 0::decimal(18, 2) as amount_usd, true as is_in_total, 0 as kw
    from {{ ref('responders') }}
    where {{ first_day('month') }} <= as_of()::date
),

summed as (
    select
        month,
        rip,
        resource_id,
        {% for part, condition in parts.items() %}
            {{ whole_sum('if(' ~ condition ~ ', amount_usd, 0)') }}::decimal(18, 2) as {{ part }}_usd,
        {% endfor %}
        {{ whole_sum('if(is_in_total, 0, amount_usd)') }}::decimal(18, 2) as exposure_usd,
        {{ whole_sum("if(line = 'capacity', kw, 0)") }} as unrounded_kw,
        round(unrounded_kw, 3) as sales_kw,
        {{ whole_sum("if(line = 'capacity' and kw != 0, kw * price_usd_per_kw_month, 0)") }}
        / if(sales_kw = 0, null, unrounded_kw) as average_price,
        {{ distinct_list("if(line != 'recoverable' and amount_usd is distinct from 0, reason, null)") }} as charges,
        {{ distinct_list("if(line = 'recoverable' and amount_usd is distinct from 0, reason, null)") }} as recoveries
    from lines
    group by all
),

-- Another call can come until the period ends, and its readings until its response deadline.
periods as (
    select
        months.period_no,
        max(months.last_day) >= as_of()::date or coalesce(max(events.response_closes_at) >= as_of(), false) as is_open
    from {{ ref('months') }} as months
    left join {{ ref('events') }} as events on months.month = events.month
    group by all
),

-- An estimate rests on the hours that are known.
own_factors as (
    select
        period_no,
        hours.resource_id,
        {{ mean_factor('hours', 'adjusted_factor') }} as factor
    from {{ ref('performance_hours') }} as hours
    inner join periods using (period_no)
    where if(hours.adjusted_factor is null, not periods.is_open, hours.is_counted)
    group by all
),

-- In words that name nobody, since the customer reads them.
gaps as (
    select
        month,
        rip,
        summed.resource_id,
        list(distinct case needs.need
            when 'baseline' then 'a baseline is not yet known'
            when 'reading' then 'a meter reading is missing'
            when 'sales' then 'the month''s sales are not yet recorded'
            when 'actual auction result' then 'an auction''s result is not yet known'
            when 'good row' then 'some data is being corrected'
            when 'shortfall' then 'a charge is not yet known'
            when 'test' then 'a test is not yet recorded'
            else 'a price is not yet known'
        end) as reasons,
        bool_or(needs.need in ('good row', 'actual auction result')) as is_in_doubt
    from summed
    left join {{ ref('responders') }} as enrolled using (month, rip, resource_id)
    inner join (select * from {{ ref('statement_quality') }} where missing > 0) as needs using (month, rip)
    where
        needs.need = 'good row'
        or needs.subject in (summed.resource_id, enrolled.aggregation_id, concat(rip, ' zone ', enrolled.zone))
    group by all
),

termed as (
    select
        summed.*,
        coalesce(terms.customer_id, summed.resource_id) as customer_id,
        terms.capacity_share,
        terms.fixed_usd_per_kw_month,
        terms.energy_share,
        terms.charge_share,
        -- A fixed rate is not paid on what was sold beyond the site's UCAP.
        if(
            terms.fixed_usd_per_kw_month is null or summed.sales_kw = 0,
            summed.sales_kw,
            round({{ at_least(at_most('summed.sales_kw', 'coalesce(positions.sold_kw, 0)'), 0) }}, 3)
        ) as sold_kw,
        terms.scales_with_performance is true as is_scaled,
        -- An assumption: a site that has not been called is paid in full.
        if(is_scaled and own_factors.resource_id is not null, own_factors.factor, 1) as scale,
        is_scaled and periods.is_open as is_estimate,
        gaps.reasons as gap_reasons,
        gaps.is_in_doubt is true or terms.energy_share is null as is_in_doubt
    from summed
    left join {{ ref('terms_in_force') }} as terms using (month, rip, resource_id)
    left join {{ ref('resource_positions') }} as positions using (month, rip, resource_id)
    left join gaps using (month, rip, resource_id)
    left join periods on periods.period_no = {{ period_no(first_day('summed.month')) }}
    left join own_factors on periods.period_no = own_factors.period_no and summed.resource_id = own_factors.resource_id
),

shared as (
    select
        *,
        case
            when capacity_share = 0 or fixed_usd_per_kw_month = 0 then 0
            when capacity_share is not null then {{ usd('capacity_usd * capacity_share::decimal(10, 9) * scale') }}
            else {{ usd('sold_kw * fixed_usd_per_kw_month * scale') }}
        end as customer_capacity_usd,
        {% for part in ['energy', 'charge'] %}
            {{ usd('if(%s_share = 0, 0, %s_usd * %s_share::decimal(10, 9))' % (part, part, part)) }}
                as customer_{{ part }}_usd,
        {% endfor %}
        {{ usd('if(charge_share = 0 or exposure_usd = 0, 0, exposure_usd * charge_share::decimal(10, 9))') }}
            as customer_exposure_usd,
        list_sort(coalesce(gap_reasons, []) || {{ reasons([
            ("energy_share is null", "'no terms are on record'"),
            ("scale is null", "'the site''s performance is not yet known'"),
            (
                "gap_reasons is null and capacity_usd + energy_usd + charge_usd + exposure_usd is null",
                "'an amount is not yet known'"
            ),
        ]) }}) as reasons
    from termed
)

select
    month,
    rip,
    resource_id,
    {% for part in parts %}
        {{ part }}_usd,
        {{ part }}_share,
        customer_{{ part }}_usd,
    {% endfor %}
    exposure_usd,
    customer_exposure_usd,
    (customer_capacity_usd + customer_energy_usd + customer_charge_usd)::decimal(18, 2) as customer_total_usd,
    len(reasons) = 0 as is_complete,
    nullif(array_to_string(reasons, '; '), '') as incomplete_because,
    customer_id,
    sold_kw,
    if(fixed_usd_per_kw_month is null, round({{ exact('average_price') }}, 4), null) as price_usd_per_kw_month,
    fixed_usd_per_kw_month,
    if(is_scaled, scale, null)::double as own_factor,
    is_estimate,
    is_in_doubt,
    nullif(array_to_string(if(charge_share = 0, [], charges) || if(energy_share = 0, [], recoveries), ' '), '')
        as charged_because
from shared
