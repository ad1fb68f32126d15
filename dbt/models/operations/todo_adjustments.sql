{{ config(materialized='ephemeral') }}

-- One item for each closed month that has changed, since one price moves every customer's amount.
with changed as (
    select
        month,
        for_month,
        rip,
        {{ whole_sum('amount_usd') }} as usd,
        {{ distinct_list('customer_id') }} as customers,
        {{ distinct_list('cause') }} as causes,
        min(resource_id || ': ' || unknown_because) filter (where amount_usd is null) as unknown_because
    from {{ ref('payout_lines') }}
    where not is_closed and month != for_month and amount_usd is distinct from 0
    group by all
)

select
    'action' as section,
    'adjustment' as code,
    month,
    usd,
    concat(
        rip, ' closed ', for_month, ', and the payouts of ', {{ some_of('customers') }},
        if(
            usd is null,
            concat(' cannot now be compared with it. Site ', unknown_because, '.'),
            concat(
                ' have changed since, by ', if(usd < 0, '-', ''), format('${:,.2f}', abs(usd)::double), ' in all: ',
                causes[1], ', among other causes' || if(len(causes) > 1, '', null), '.'
            )
        )
    ) as what,
    if(
        usd is null,
        concat('Supply what is missing, or ', month, ' cannot be closed.'),
        concat('Check the change, and tell the customers. Closing ', month, ' pays it as an adjustment.')
    ) || ' `ucap export payout_lines` has each site.' as what_to_do
from changed
