{% set lines = ['capacity', 'energy', 'guarantee', 'deficiency'] %}

with details as (
    select
        month,
        rip,
        line,
        sum(invoiced_usd) as invoiced_usd,
        list(
            format(
                '{} (${:,.2f} {})',
                concat_ws(' in ', subject, event_id),
                abs(difference_usd)::double,
                if(difference_usd < 0, 'against us', 'in our favor')
            )
            order by abs(difference_usd) desc, subject asc, event_id asc
        ) filter (where difference_usd != 0) as differing
    from {{ ref('invoice_details') }}
    group by month, rip, line
),

ours as (
    {% for line in lines %}
        select
            month,
            rip,
            months.refused_at,
            '{{ line }}' as line,
            case
                when months.is_statement_in_doubt then null
                when statements.month is null then 0
                else statements.{{ line }}_usd
            end as ours_usd,
            statements.month is not null as has_statement,
            statements.incomplete_because,
            statements.exposure_usd,
            statements.recoverable_usd
        from {{ ref('invoiced_months') }} as months
        left join {{ ref('statements') }} as statements using (month, rip)
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

compared as (
    select
        ours.*,
        details.differing,
        if(ours.refused_at is null, coalesce(details.invoiced_usd, 0), null) as known_invoiced_usd,
        known_invoiced_usd - ours.ours_usd as difference_usd,
        case
            when difference_usd is null then 'unknown'
            when difference_usd < 0 then 'against us'
            when difference_usd > 0 then 'in our favor'
            when len(details.differing) > 0 then 'parts differ'
            else 'agrees'
        end as outcome
    from ours
    left join details using (month, rip, line)
)

select
    month,
    rip,
    line,
    ours_usd::decimal(18, 2) as ours_usd,
    known_invoiced_usd::decimal(18, 2) as invoiced_usd,
    difference_usd::decimal(18, 2) as difference_usd,
    ({{ at_least('-difference_usd', 0) }})::decimal(18, 2) as dispute_usd,
    outcome,
    case
        when refused_at is not null
            then concat('What was invoiced for ', line, ' is unknown: ', refused_at, ' was refused')
        when outcome = 'unknown'
            then concat('Our figure for ', line, ' is unknown', ': the statement has ' || incomplete_because)
        when outcome != 'agrees'
            then concat_ws(
                    '. ',
                    format(
                        'NYISO {} ${:,.2f} for {}, and our statement has ${:,.2f}',
                        if(line = 'deficiency', 'charged', 'paid'),
                        (if(line = 'deficiency', -1, 1) * known_invoiced_usd)::double,
                        line,
                        (if(line = 'deficiency', -1, 1) * ours_usd)::double
                    ),
                    if(outcome = 'against us', format('${:,.2f} is to dispute', -difference_usd::double), null),
                    'These differ: ' || {{ some_of('differing') }},
                    if(has_statement, null, 'We have no statement of that RIP for that month, so check both'),
                    'Our statement has ' || incomplete_because,
                    if(
                        line = 'deficiency' and exposure_usd is distinct from 0 and has_statement,
                        'Our statement also has exposure, which is not a charge yet',
                        null
                    ),
                    if(
                        line in ('energy', 'guarantee') and recoverable_usd != 0,
                        format('NYISO may take back ${:,.2f} for want of verification', -recoverable_usd::double),
                        null
                    )
                )
    end as detail
from compared
order by month, rip, list_position({{ lines }}, line)
