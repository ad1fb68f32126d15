{{ config(materialized='view') }}

-- A deficiency charge is no finding, but until its month is over there may be time to cover it.
with charges (kind, headline, remedy) as (
    values
    (
        'oversold', 'More is sold than its UCAP: aggregation ',
        'Correct inbox/sales/, or buy the difference and add it there.'
    ),
    (
        'spot_only', 'Spot-only UCAP is sold in another auction: aggregation ',
        'Correct inbox/sales/, or buy the difference and add it there.'
    ),
    (
        'portfolio', 'More is sold than tests and events have shown: ',
        'Add any missing response. Unless a later call shows more, NYISO charges for the MW sold but not shown.'
    ),
    (
        'reported_change_of_status', 'A reported shutdown is not on the enrollment: ',
        'Put shutdown_kw on its enrollment, for the months that are still open.'
    ),
    (
        'invalid_enrollment', 'A site is sold that is not an accepted SCR: ',
        'Correct inbox/resource_sales/, or record NYISO''s approval of the site with `ucap approve`.'
    )
),

short as (
    select
        'action' as section,
        if(owed.kind in ('oversold', 'spot_only'), owed.subject, null) as aggregation_id,
        sites.resource_id,
        sites.resource_name,
        min(months.offer_due_at) as due_at,
        min(owed.month) as month,
        max(owed.month) as last_month,
        arg_min(owed.shortfall_kw, owed.month) / 1000 as mw,
        arg_min(owed.shortfall_kw * prices.usual_usd_per_kw_month, owed.month) as usd,
        concat(
            charges.headline, {{ site_label('owed.subject', 'sites.resource_name') }}, ', ',
            {{ month_span('owed.month') }}, '.'
        ) as what,
        charges.remedy || ' `ucap export shortfalls` has the charge.' as what_to_do
    from {{ ref('shortfalls') }} as owed
    inner join charges on owed.kind = charges.kind
    inner join {{ ref('todo_months') }} as months on owed.month = months.month
    left join {{ ref('sites') }} as sites
        on owed.kind in ('reported_change_of_status', 'invalid_enrollment') and owed.subject = sites.resource_id
    left join {{ ref('zones') }} as zones on owed.zone = zones.zone
    left join {{ ref('month_prices') }} as prices on owed.month = prices.month and zones.locality = prices.locality
    where owed.shortfall_kw > 0 and months.is_live
    group by owed.kind, owed.subject, charges.headline, charges.remedy, sites.resource_id, sites.resource_name
),

-- The months in which a running Verified ACL is short, and the site is sold or can still be.
running as (
    select
        month,
        gaps.kind,
        resource_id,
        gaps.claimed_kw,
        gaps.shown_kw,
        months.capability_period,
        months.offer_due_at,
        months.verification_due_at,
        owed.month is not null as is_sold,
        owed.charge_usd,
        owed.shortfall_kw,
        {{ at_most('gaps.gap_kw', 'positions.declared_kw') }} * positions.ucap_per_kw as unproven_kw
    from {{ ref('acl_gaps') }} as gaps
    inner join {{ ref('resource_positions') }} as positions using (month, resource_id)
    inner join {{ ref('todo_months') }} as months using (month)
    left join (select *, subject as resource_id from {{ ref('shortfalls') }}) as owed using (month, resource_id, kind)
    where
        gaps.kind in ('provisional_acl', 'incremental_acl') and not gaps.is_final and gaps.gap_kw > 0
        and (owed.month is not null or months.offer_due_at is not null)
),

exposed as (
    select
        'action' as section,
        'acl_exposure' as code,
        resource_id,
        sites.resource_name,
        coalesce(min(running.offer_due_at), min(running.verification_due_at)) as due_at,
        min(running.month) as month,
        max(running.month) as last_month,
        max(running.unproven_kw) filter (where running.offer_due_at is not null) as to_stop_kw,
        coalesce(to_stop_kw, max(running.shortfall_kw)) / 1000 as mw,
        {{ whole_sum('if(running.is_sold, running.charge_usd, 0)') }} as usd,
        concat(
            if(running.kind = 'provisional_acl', 'A provisional', 'An incremental'), ' ACL is not borne out so far: ',
            {{ site_label('resource_id', 'sites.resource_name') }}, '. Its peak hours give ',
            {{ shown('arg_max(running.shown_kw, running.month)') }}, ' kW of ',
            {{ shown('arg_max(running.claimed_kw, running.month)') }}, ' kW. ',
            coalesce(
                'Exposure so far, for ' || {{ month_span('if(running.is_sold, running.month, null)') }} || ': '
                || {{ charges_text('running.charge_usd', 'running.is_sold') }} || '.',
                'No charge rests on it yet.'
            )
        ) as what,
        concat(
            'Stop selling ' || coalesce({{ shown('to_stop_kw / 1000') }} || ' MW of it', 'what is not borne out')
            || ' for ' || {{ month_span('if(running.offer_due_at is null, null, running.month)') }}
            || '. The charge is at most what is sold of the site, so a month escapes it only if the site is unsold. ',
            'Check its readings in inbox/meter/. `ucap export shortfalls` has each month''s working.'
        ) as what_to_do
    from running
    left join {{ ref('sites') }} as sites using (resource_id)
    group by resource_id, sites.resource_name, running.kind, running.capability_period
),

-- An id covers the amount, so a charge that was accepted comes back if it changes.
settled as (
    select
        owed.*,
        months.capability_period,
        {{ finding_id(
            "'charge_final'", 'owed.subject', 'owed.month', 'owed.charge_usd::varchar', 'owed.kind',
            shown('owed.shortfall_kw')
        ) }} as charge_id,
        not {{ is_waived('charge_id') }} and months.period_no + 2 >= {{ period_no('as_of()') }} as is_news
    from {{ ref('shortfalls') }} as owed
    inner join {{ ref('todo_months') }} as months on owed.month = months.month
    where
        owed.is_final and owed.shortfall_kw > 0
        and not (months.is_live and owed.kind in (select charges.kind from charges))
),

charged as (
    select
        if(settled.is_news, 'action', 'history') as section,
        'charge_final' as code,
        if(settled.kind in ('oversold', 'spot_only'), settled.subject, null) as aggregation_id,
        sites.resource_id,
        sites.resource_name,
        min(settled.month) as month,
        max(settled.month) as last_month,
        max(settled.shortfall_kw) / 1000 as mw,
        {{ whole_sum('settled.charge_usd') }} as usd,
        concat(
            'A deficiency charge is final (', replace(replace(settled.kind, '_acl', ' ACL'), '_', ' '), '): ',
            {{ site_label('settled.subject', 'sites.resource_name') }}, ', ', {{ month_span('settled.month') }}, ': ',
            {{ charges_text('settled.charge_usd') }}, '.'
        ) as what,
        'Check it against NYISO''s invoice. `ucap export shortfalls` has the working. '
        || 'Waiving takes it off this list, and changes no amount.' as what_to_do,
        list(settled.charge_id order by settled.month) as finding_ids,
        finding_ids[1] as finding_id,
        if(settled.is_news, 'waive', null) as decisions,
        if(settled.is_news, array_to_string(finding_ids, ' '), null) as seen,
        'ucap waive ' || seen || ' --by NAME --reason TEXT' as command
    from settled
    left join {{ ref('sites') }} as sites
        on settled.kind not in ('oversold', 'spot_only', 'portfolio') and settled.subject = sites.resource_id
    group by
        settled.kind, settled.subject, settled.capability_period, settled.is_news, sites.resource_id,
        sites.resource_name
)

select * from short  -- noqa: AM07
union all by name
select * from exposed
union all by name
select * from charged
