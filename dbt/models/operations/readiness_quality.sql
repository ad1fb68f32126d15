select
    milestone,
    subject,
    code,
    closes_at,
    count(*) as items_missing,
    {{ whole_sum('mw_at_stake') }} as mw_at_stake,
    {{ whole_sum('usd_at_stake') }} as usd_at_stake,
    {{ first_few('item', 'mw_at_stake desc, item asc') }} as items,
    concat(
        coalesce(format('{:,.1f} MW and ', {{ whole_sum('mw_at_stake') }}), 'An unknown number of MW and '),
        coalesce(format('${:,.0f} a month', ({{ whole_sum('usd_at_stake') }})::double), 'an unpriced amount')
    ) as at_stake
from {{ ref('readiness') }}
group by milestone, subject, code, closes_at
order by closes_at, code
