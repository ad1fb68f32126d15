{{ config(materialized='view') }}

with found as (
    select
        found.*,
        found.is_holding as holds,
        coalesce(lower(left(kinds.headline, 1)) || substr(kinds.headline, 2), found.code) as cause,
        kinds.assumes
    from {{ source('gate', 'findings') }} as found
    left join {{ ref('finding_kinds') }} as kinds on found.code = kinds.code
),

everywhere as (
    select {{ distinct_list('cause') }} as causes from found
    where holds and aggregation_id is null
),

remarks as (
    select
        month,
        {{ distinct_list('if(holds, cause, null)') }} as causes,
        {{ distinct_list("if(waived_by is null, assumes, 'a waiver')") }} as assumptions,
        count(distinct subject) filter (where code = 'resource_pending') as pending,
        count(distinct subject) filter (where code = 'resource_rejected') as rejected
    from found
    group by month
),

offers as (
    select
        offers.month,
        offers.aggregation_id,
        offers.offer_mw,
        offers.offer_mw is null or exists (
            select 1 from found
            where found.holds and found.month = offers.month and found.aggregation_id = offers.aggregation_id
        ) as is_held,
        prices.usual_usd_per_kw_month * 1000 as usd_per_mw
    from {{ ref('aggregation_ucap') }} as offers
    left join {{ ref('month_prices') }} as prices on offers.month = prices.month and offers.locality = prices.locality
),

totals as (
    select
        month,
        round(sum(offer_mw) filter (where not is_held), 6) as mw,
        {{ whole_sum('if(is_held, 0, offer_mw * usd_per_mw)') }} as usd,
        {{ distinct_list('if(is_held, aggregation_id, null)') }} as held
    from offers
    group by month
),

standing as (
    select * from {{ source('published', 'versions') }}
),

-- An aggregation that a version leaves out offers nothing in it.
changes as (
    select
        month,
        aggregation_id,
        round(abs(coalesce(was.offer_mw, 0) - if(offers.is_held, 0, coalesce(offers.offer_mw, 0))), 6) as mw,
        offers.usd_per_mw,
        concat(
            aggregation_id, ' from ', coalesce({{ mw_text('was.offer_mw') }}, 'nothing'), ' to ',
            if(offers.is_held, 'held', coalesce({{ mw_text('offers.offer_mw') }}, 'nothing'))
        ) as change
    from (select month, unnest(offers, recursive := true) from standing) as was
    full join offers using (month, aggregation_id)
    where month in (select standing.month from standing where standing.offers is not null) and mw > 0
),

changed as (
    select
        month,
        sum(mw order by mw) as mw,
        {{ whole_sum('mw * usd_per_mw') }} as usd,
        list(change order by mw desc, aggregation_id asc) as changes,
        if(count(*) = 1, min(aggregation_id), null) as aggregation_id
    from changes
    group by month
),

-- A refusal puts an offer in doubt, and does not make it wrong. Its own item says what to do.
doubtful as (
    select changes.month from changes
    inner join found on changes.month = found.month and changes.aggregation_id = found.aggregation_id
    where found.holds and found.code in ('file_refused', 'row_refused')
),

states as (
    select
        months.*,
        totals.mw,
        totals.usd,
        standing.version,
        standing.offer_mw as published_mw,
        standing.new_result_sha256,
        len(everywhere.causes) > 0 as is_all_held,
        coalesce(is_all_held, false) or totals.mw is null or len(totals.held) > 0 as is_blocking,
        concat('Published ', {{ mw_text('standing.offer_mw') }}, ' (v', standing.version, ')') as published_text,
        coalesce({{ mw_text('totals.mw') }}, 'no offer') as mw_text,
        concat(
            if(is_all_held, ' Held: every month (' || {{ some_of('everywhere.causes') }} || ').', null),
            if(
                len(totals.held) > 0,
                concat(
                    ' Held and left out: ', {{ some_of('totals.held') }},
                    ' (' || nullif({{ some_of('remarks.causes') }}, '') || ').'
                ),
                null
            ),
            if(totals.month is null, ' No SCR is enrolled and accepted.', null),
            ' Not offered: ' || nullif(concat_ws(
                ', ', nullif(remarks.pending, 0) || ' pending', nullif(remarks.rejected, 0) || ' rejected'
            ), '') || '.',
            ' Assumed: ' || nullif(array_to_string(remarks.assumptions, ', '), '') || '.'
        ) as remarks_text,
        totals.month is null as is_empty
    from {{ ref('todo_months') }} as months
    cross join everywhere
    left join totals on months.month = totals.month
    left join standing on months.month = standing.month
    left join remarks on months.month = remarks.month
)

select
    'offer' as section,
    if(is_draft, enrollment_closes_at, offer_due_at) as due_at,
    month,
    null::varchar as aggregation_id,
    case
        when is_draft and mw is null then 'The draft is blank.'
        when is_draft and is_all_held then concat('Draft ', mw_text, ', which cannot be published.')
        when is_draft then concat('Draft ', mw_text, ', to be published ', {{ clock('enrollment_closes_at') }}, '.')
        when version is null then concat('Not published. This run gives ', mw_text, '.')
        when new_result_sha256 is not null then concat(published_text, ' is out of date. This run gives ', mw_text, '.')
        else concat(published_text, '.')
    end || remarks_text as what,
    case
        when is_empty and not is_draft
            then 'Enrollment has closed. Add the rows that NYISO had in time to inbox/enrollments/, with submitted_at.'
        when is_empty then 'Enroll sites for this month in inbox/enrollments/, or get those enrolled accepted.'
        when is_blocking then 'Clear the holds. Each has its own item on this list.'
        when is_draft then null
        when new_result_sha256 is not null and not is_open then 'Run `ucap restate` if the new result is right.'
        when version is null or new_result_sha256 is not null then 'Run again. This result has not been published.'
        when is_open or offer_due_at is not null
            then concat('Offer no more than published/', month, '/v', version, '/ucap.csv says.')
    end as what_to_do,
    null::varchar as command,
    mw,
    usd,
    null::varchar as code,
    is_blocking or (not is_draft and (version is null or new_result_sha256 is not null)) as is_blocking,
    null::varchar as decisions,
    null::varchar as seen,
    null::varchar as finding_id,
    is_live
from states
where needs_offer
union all
select
    'restate',
    null,
    states.month,
    changed.aggregation_id,
    concat(
        states.published_text, ' for ', states.month, ' is no longer right. It is now ', states.mw_text, ': ',
        coalesce({{ some_of('changed.changes') }}, 'the sites'' figures differ'), '.'
    ),
    'If the new result is the right one, restate it, and tell NYISO of anything sold above it.',
    {{ decision_command('restate', 'states.month') }},
    changed.mw,
    changed.usd,
    found.code,
    false,
    'restate',
    states.new_result_sha256,
    found.finding_id,
    states.is_live
from states
inner join found on states.month = found.month and found.code = 'changed_after_certification'
left join changed on states.month = changed.month
where
    states.new_result_sha256 is not null
    and states.month not in (select doubtful.month from doubtful)
