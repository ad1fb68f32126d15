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
            concat('no ', need, ' for ', first_subject, ' and ' || nullif(subjects - 1, 0) || ' more'), '; ' order by need
        ) as incomplete_because
    from gaps
    group by all
),

summed as (
    select
        month,
        rip,
        {% for line in ['capacity', 'energy', 'guarantee', 'deficiency', 'recoverable'] %}
            sum(amount_usd) filter (where line = '{{ line }}' and is_in_total) as {{ line }}_usd,
        {% endfor %}
        sum(amount_usd) filter (where is_in_total) as total_usd,
        sum(amount_usd) filter (where not is_in_total) as exposure_usd,
        count(*) - count(amount_usd) as lines_without_amount
    from {{ ref('statement_lines') }}
    group by all
)

select
    month,
    rip,
    {% for column in ['capacity', 'energy', 'guarantee', 'deficiency', 'recoverable', 'total', 'exposure'] %}
        try_cast(coalesce(summed.{{ column }}_usd, 0) as decimal(18, 2)) as {{ column }}_usd,
    {% endfor %}
    reasons.incomplete_because is null and summed.lines_without_amount = 0 as is_complete,
    reasons.incomplete_because
from summed
full outer join reasons using (month, rip)
order by month, rip
