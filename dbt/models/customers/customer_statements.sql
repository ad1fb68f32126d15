{% set parts = {
    'capacity': "line = 'capacity'",
    'energy': "line in ('energy', 'guarantee', 'recoverable')",
    'charge': "line = 'deficiency' and is_in_total",
} %}

with lines as (
    select month, rip, resource_id, line, amount_usd, is_in_total from {{ ref('customer_lines') }}
    union all
    select month, rip, resource_id, 'capacity' as line, 0::decimal(18, 2) as amount_usd, true as is_in_total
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
        {{ whole_sum('if(is_in_total, 0, amount_usd)') }}::decimal(18, 2) as exposure_usd
    from lines
    group by all
),

-- Terms name no RIP. They end when the resource goes to another, whose contract is its own.
terms as (
    select
        summed.month,
        summed.rip,
        given.*
    from summed
    inner join {{ ref('stg_customer_terms') }} as given
        on summed.resource_id = given.resource_id and summed.month >= given.effective_month
    where
        {{ is_visible('given') }}
        and not exists (
            select 1 from {{ ref('responders') }} as earlier
            where
                earlier.resource_id = summed.resource_id
                and earlier.rip != summed.rip
                and earlier.month >= given.effective_month
                and earlier.month <= summed.month
                and (earlier.month < summed.month or earlier.month = given.effective_month)
        )
        and not exists (
            select 1 from {{ ref('refused_rows') }} as refused
            where
                refused.kind = 'customer_terms'
                and refused.replaced_at is null
                and coalesce(refused.resource_id = summed.resource_id, true)
                and coalesce(refused.first_day <= {{ first_day('summed.month') }}, true)
        )
    qualify {{ is_latest('given', 'summed.month, summed.rip, given.resource_id', 'given.effective_month') }}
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
        end) as reasons
    from summed
    left join {{ ref('responders') }} as enrolled using (month, rip, resource_id)
    inner join (select * from {{ ref('statement_quality') }} where missing > 0) as needs using (month, rip)
    where
        needs.need = 'good row'
        or needs.subject in (summed.resource_id, enrolled.aggregation_id, concat(rip, ' zone ', enrolled.zone))
    group by all
),

shared as (
    select
        month,
        rip,
        resource_id,
        {% for part in parts %}
            summed.{{ part }}_usd,
            terms.{{ part }}_share,
            {{ usd('if(%s_share = 0, 0, %s_usd * %s_share::decimal(10, 9))' % (part, part, part)) }}
                as customer_{{ part }}_usd,
        {% endfor %}
        summed.exposure_usd,
        {{ usd('if(charge_share = 0 or exposure_usd = 0, 0, exposure_usd * charge_share::decimal(10, 9))') }}
            as customer_exposure_usd,
        list_sort(coalesce(gaps.reasons, []) || {{ reasons([
            ("terms.month is null", "'no terms are on record'"),
            (
                "gaps.reasons is null and summed.capacity_usd + summed.energy_usd + summed.charge_usd is null",
                "'an amount is not yet known'"
            ),
        ]) }}) as reasons
    from summed
    left join terms using (month, rip, resource_id)
    left join gaps using (month, rip, resource_id)
)

select
    * exclude (reasons),
    (customer_capacity_usd + customer_energy_usd + customer_charge_usd)::decimal(18, 2) as customer_total_usd,
    len(reasons) = 0 as is_complete,
    nullif(array_to_string(reasons, '; '), '') as incomplete_because
from shared
