with given as (
    {{ latest(ref('stg_invoices'), 'rip, month, invoice_line, invoice_id, event_id, resource_id') }}
),

-- People type a charge with either sign. A site's deficiency rows of a month come to a charge, so a smaller row with
-- the other sign is a refund.
invoiced as (
    select
        month,
        rip,
        invoice_line as line,
        resource_id as subject,
        event_id,
        source,
        if(invoice_line = 'deficiency' and sum(amount_usd) over of_site > 0, -1, 1) * {{ usd('amount_usd') }}
            as invoiced_usd
    from given
    window of_site as (partition by month, rip, invoice_line, resource_id)
),

ours as (
    select
        month,
        rip,
        lines.line,
        lines.subject,
        if(lines.line in ('energy', 'guarantee'), lines.about, null) as event_id,
        lines.about,
        lines.amount_usd as ours_usd
    from {{ ref('statement_lines') }} as lines
    semi join {{ ref('invoiced_months') }} using (month, rip)
    where lines.is_in_total and lines.line in ('capacity', 'energy', 'guarantee', 'deficiency')
),

-- A line is compared by site, or by event, only if each of its invoice rows names one. Capacity is not paid by site.
grains as (
    select
        month,
        rip,
        line,
        line != 'capacity' and count(subject) = count(*) as is_by_site,
        line in ('energy', 'guarantee') and count(event_id) = count(*) as is_by_event
    from invoiced
    group by month, rip, line
),

sides as (
    select *, true as is_ours, 0 as invoiced_usd from ours
    union all by name
    select *, false as is_ours, 0 as ours_usd from invoiced
),

-- The rows of a line that is invoiced as one sum stand side by side, each with its own side's amount.
keyed as (
    select
        sides.*,
        grains.is_by_site is false and grains.is_by_event is false as is_one_sum,
        if(is_one_sum or grains.is_by_site is not false, sides.subject, null) as item_subject,
        if(is_one_sum or grains.is_by_event is not false, sides.event_id, null) as item_event_id,
        if(is_one_sum, sides.is_ours, null) as only_side_is_ours
    from sides
    left join grains using (month, rip, line)
),

summed as (
    select
        month,
        rip,
        line,
        item_subject as subject,
        item_event_id as event_id,
        only_side_is_ours,
        {{ whole_sum('ours_usd') }} as ours_usd,
        sum(invoiced_usd) as invoiced_usd,
        {{ distinct_list("if(is_ours, if(item_subject is null, subject, about), null)") }} as parts,
        {{ distinct_list('source') }} as sources
    from keyed
    group by month, rip, line, item_subject, item_event_id, only_side_is_ours
),

judged as (
    select
        summed.* replace (
            if(months.is_statement_in_doubt or summed.only_side_is_ours is false, null, summed.ours_usd) as ours_usd,
            if(months.refused_at is not null or summed.only_side_is_ours, null, summed.invoiced_usd) as invoiced_usd
        )
    from summed
    inner join {{ ref('invoiced_months') }} as months using (month, rip)
)

select
    month,
    rip,
    line,
    subject,
    event_id,
    ours_usd::decimal(18, 2) as ours_usd,
    invoiced_usd::decimal(18, 2) as invoiced_usd,
    (invoiced_usd - ours_usd)::decimal(18, 2) as difference_usd,
    only_side_is_ours is null as is_compared,
    nullif({{ some_of('parts') }}, '') as made_of,
    nullif(array_to_string(sources, '; '), '') as source
from judged
order by month, rip, line, subject, event_id, only_side_is_ours
