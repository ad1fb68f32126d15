with lines as (
    select
        *,
        case
            when line = 'capacity' or (line = 'deficiency' and about in ('oversold', 'spot_only')) then 'aggregation'
            when line = 'deficiency' and about = 'portfolio' then 'zone'
            else 'resource'
        end as owed_by,
        row_number() over (order by month, rip, line, subject, about, amount_usd) as line_no
    from {{ ref('statement_lines') }}
),

members as (
    select
        month,
        rip,
        resource_id,
        ucap_kw,
        ucap_kw * if(ucap_kw = 0, 0, sold_fraction) as sold_ucap_kw,
        unnest(['aggregation', 'zone']) as owed_by,
        unnest([aggregation_id, concat(rip, ' zone ', zone)]) as subject
    from {{ ref('resource_positions') }}
),

-- By the UCAP that was sold; failing that by UCAP, and then equally. Whole watts, so that the division is exact.
weighted as (
    select
        lines.*,
        if(lines.owed_by = 'resource', lines.subject, members.resource_id) as resource_id,
        round(1000 * case
            when count(*) over line = 1 then 1
            when count(members.sold_ucap_kw) over line < count(*) over line then null
            when max(members.sold_ucap_kw) over line >= 0.001 then members.sold_ucap_kw
            when max(members.ucap_kw) over line >= 0.001 then members.ucap_kw
            else 1
        end)::hugeint as weight
    from lines
    left join members using (month, rip, owed_by, subject)
    window line as (partition by lines.line_no)
),

divided as (
    select
        *,
        (abs(amount_usd) * 100)::hugeint as line_cents,
        sum(weight) over (partition by line_no) as line_weight,
        if(line_cents = 0, 0, line_cents * weight // line_weight) as whole_cents,
        line_cents * weight % line_weight as remainder
    from weighted
),

-- The cents that are left go to the largest remainders, one each.
rounded as (
    select
        *,
        whole_cents + (
            row_number() over (partition by line_no order by remainder desc, resource_id asc)
            <= line_cents - sum(whole_cents) over (partition by line_no)
        )::integer as cents
    from divided
)

select
    month,
    rip,
    resource_id,
    line,
    subject,
    about,
    (sign(amount_usd) * cents::decimal(20, 0) * 0.01)::decimal(18, 2) as amount_usd,
    is_in_total,
    weight / line_weight as part_of_line
from rounded
