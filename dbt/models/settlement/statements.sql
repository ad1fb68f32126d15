with gaps as (
    select
        month,
        rip,
        need,
        count(distinct subject) as subjects,
        min(subject) as first_subject
    from {{ ref('statement_quality') }}
    where missing > 0
    group by all
),

reasons as (
    select
        month,
        rip,
        string_agg(
            concat(
                case need
                    when 'shortfall' then 'an unknown shortfall for '
                    when 'good row' then 'a refused row in an input file'
                    else concat('no ', need, ' for ')
                end,
                if(need = 'good row', null, first_subject),
                ' and ' || nullif(subjects - 1, 0) || ' more'
            ),
            '; ' order by need
        ) as incomplete_because,
        bool_or(need = 'good row') as has_refused_row
    from gaps
    group by all
),

{% set kinds = ['capacity', 'energy', 'guarantee', 'deficiency', 'recoverable'] %}
-- A sum is blank if one of its lines is, so that an unknown amount never reads as $0.
parts as (
    select
        month,
        rip,
        {% for line in kinds %}
            if(line = '{{ line }}' and is_in_total, amount_usd, 0) as {{ line }}_usd,
        {% endfor %}
        if(is_in_total, amount_usd, 0) as total_usd,
        if(is_in_total, 0, amount_usd) as exposure_usd,
        amount_usd
    from {{ ref('statement_lines') }}
),

summed as (
    select
        month,
        rip,
        {% for column in kinds + ['total', 'exposure'] %}
            {{ whole_sum(column ~ '_usd') }} as {{ column }}_usd,
        {% endfor %}
        count(*) - count(amount_usd) as lines_without_amount
    from parts
    group by all
)

select
    month,
    rip,
    {% for column in kinds + ['total', 'exposure'] %}
        try_cast(
            case
                {% if column == 'total' %}when reasons.has_refused_row then null{% endif %}
                when summed.month is null then 0
                else summed.{{ column }}_usd
            end as decimal(18, 2)
        ) as {{ column }}_usd,
    {% endfor %}
    reasons.incomplete_because is null and summed.lines_without_amount = 0 as is_complete,
    reasons.incomplete_because
from summed
full outer join reasons using (month, rip)
order by month, rip
