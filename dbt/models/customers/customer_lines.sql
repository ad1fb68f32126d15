-- The kW and the price behind each line.
with bases as (
    select
        month,
        rip,
        'capacity' as line,
        aggregation_id as subject,
        concat_ws(' ', auction, sale_id) as about,
        auction,
        mw * 1000 as line_kw,
        price_usd_per_kw_month
    from {{ ref('capacity_payments') }}
    union all
    select month, rip, 'deficiency' as line, subject, kind, null, sum(shortfall_kw), max(spot_usd_per_kw_month)
    from {{ ref('shortfalls') }}
    group by month, rip, subject, kind
    union all
    select month, rip, 'sanction' as line, resource_id, kind, null, sum(basis_kw), max(spot_usd_per_kw_month)
    from {{ ref('sanction_exposure') }}
    group by month, rip, resource_id, kind
),

lines as (
    select
        *,
        case
            when line = 'capacity' or (line = 'deficiency' and about in ('oversold', 'spot_only')) then 'aggregation'
            when line = 'deficiency' and about = 'portfolio' then 'zone'
            else 'resource'
        end as owed_by,
        row_number() over (order by month, rip, line, subject, about, amount_usd) as line_no,
        sum(if(auction != 'spot', line_kw, 0)) over (partition by month, rip, line, subject) as outside_spot_kw
    from {{ ref('statement_lines') }}
    left join bases using (month, rip, line, subject, about)
),

members as (
    select
        month,
        rip,
        resource_id,
        ucap_kw,
        ucap_kw * if(ucap_kw = 0, 0, sold_fraction) as sold_ucap_kw,
        spot_only is true as is_spot_only,
        unnest(['aggregation', 'zone']) as owed_by,
        unnest([aggregation_id, concat(rip, ' zone ', zone)]) as subject
    from {{ ref('resource_positions') }}
),

-- A spot-only member shares in spot sales only. The others share in those with what their other sales leave of them.
entitled as (
    select
        lines.*,
        if(lines.owed_by = 'resource', lines.subject, members.resource_id) as resource_id,
        members.ucap_kw,
        members.sold_ucap_kw,
        sum(members.sold_ucap_kw) filter (where not members.is_spot_only) over line as free_kw,
        case
            when lines.auction is null or not bool_or(members.is_spot_only) over line then members.sold_ucap_kw
            when members.is_spot_only then if(lines.auction = 'spot' and lines.line_kw >= 0, members.sold_ucap_kw, 0)
            when lines.auction = 'spot' and lines.line_kw >= 0 and free_kw > 0
                then members.sold_ucap_kw * greatest(1 - greatest(lines.outside_spot_kw, 0) / free_kw, 0)
            else members.sold_ucap_kw
        end as entitled_kw
    from lines
    left join members using (month, rip, owed_by, subject)
    window line as (partition by lines.line_no)
),

-- By the UCAP that was sold; failing that by UCAP, and then equally. Whole watts, so that the division is exact.
weighted as (
    select
        *,
        round(1000 * case
            when count(*) over line = 1 then 1
            when count(sold_ucap_kw) over line < count(*) over line then null
            when max(entitled_kw) over line >= 0.001 then entitled_kw
            when max(sold_ucap_kw) over line >= 0.001 then sold_ucap_kw
            when max(ucap_kw) over line >= 0.001 then ucap_kw
            else 1
        end)::hugeint as weight
    from entitled
    window line as (partition by line_no)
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
    weight / line_weight as part_of_line,
    if(line_kw = 0, 0, line_kw * part_of_line)::double as kw,
    price_usd_per_kw_month::double as price_usd_per_kw_month,
    -- In words that name nobody, since the customer reads them.
    case
        when line = 'recoverable'
            then 'Energy payments were taken back, because the site''s peak load was not verified.'
        when line in ('deficiency', 'sanction')
            then concat(
                    if(is_in_total, 'A charge, because ', 'A possible charge, because '),
                    case about
                        when 'portfolio' then 'the sites of this zone together cut less load than was sold of them'
                        when 'oversold' then 'more capacity was sold than the site''s group qualified for'
                        when 'spot_only' then 'capacity that may be sold only in the spot auction was sold elsewhere'
                        when 'provisional_acl' then 'the site''s peak load proved lower than its estimate'
                        when 'incremental_acl' then 'the site''s peak load rose by less than was enrolled'
                        when 'reported_change_of_status' then 'the site reported a lasting fall in its load'
                        when 'unreported_change_of_status' then 'a lasting fall in the site''s load was not reported'
                        when 'second_test_unreported' then 'the site''s second test was not reported'
                        when 'invalid_enrollment' then 'the site was sold without a valid enrollment'
                        else replace(about, '_', ' ')
                    end,
                    coalesce(
                        ': the site''s part is ' || {{ kw_text('kw') }} || ', at '
                        || {{ price_text('line_cents / 100 / nullif(line_kw, 0)') }}
                        || ' a kW for the month, on a spot price of ' || {{ price_text('price_usd_per_kw_month') }},
                        '. Its size is not yet known'
                    ),
                    '.'
                )
    end as reason
from rounded
