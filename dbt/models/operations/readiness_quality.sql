select
    milestone,
    subject,
    code,
    closes_at,
    count(*) as items_missing,
    sum(mw_at_stake order by item) as mw_at_stake,
    {{ whole_sum('usd_at_stake') }} as usd_at_stake,
    array_to_string(list_slice(list(item order by mw_at_stake desc, item asc), 1, 5), ', ')
    || if(count(*) > 5, concat(' and ', count(*) - 5, ' more'), '') as items,
    concat(
        format('{:,.1f} MW and ', sum(mw_at_stake order by item)),
        coalesce(format('${:,.0f} a month', ({{ whole_sum('usd_at_stake') }})::double), 'an unpriced amount')
    ) as at_stake
from {{ ref('readiness') }}
group by milestone, subject, code, closes_at
order by closes_at, code
