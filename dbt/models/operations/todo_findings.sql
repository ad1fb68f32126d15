{{ config(materialized='view') }}

with periods as (
    select
        capability_period,
        max(month) as last_month
    from {{ ref('todo_months') }}
    group by capability_period
),

-- The file behind each refusal, and its latest version, to which a withdrawal is bound.
refused_files as (
    select
        refusals.detail,
        arg_max(files.name, files.file_no) as file_name,
        bool_or(refusals.waiver_id is not null) as is_withdrawn_alone,
        arg_max(concat('file:', files.file_no, ':', files.sha256), files.file_no) as file_version
    from (select distinct name, detail, waiver_id from {{ ref('refusal_quality') }}) as refusals
    inner join {{ source('store', 'files') }} as files on refusals.name = files.name
    where files.kind not in ('', 'decisions')
    group by refusals.detail
),

judged as (
    select
        found.*,
        coalesce(kinds.headline, found.code) as headline,
        coalesce(kinds.item_per, 'subject') as item_per,
        found.is_holding as holds,
        sites.resource_id,
        sites.resource_name,
        refused_files.file_name,
        refused_files.file_version,
        refused_files.is_withdrawn_alone,
        unmatched.todo_detail,
        unmatched.todo_remedy,
        months.month as stake_month,
        found.waived_by is null and case
            when months.month is null or (holds and found.aggregation_id is null) then true
            when holds then months.is_live
            when kinds.matters_until in ('enrollment', 'management') then months.is_open
            when kinds.matters_until = 'response' then months.is_live or months.response_due_at is not null
            when kinds.matters_until in ('period', 'verification') then months.verification_due_at is not null
            when kinds.matters_until = 'factors' then months.period_no + 3 >= {{ period_no('as_of()') }}
            else true
        end as is_live,
        case kinds.matters_until
            when 'enrollment' then months.enrollment_due_at
            when 'management' then months.management_due_at
            when 'response' then coalesce(months.response_due_at, months.enrollment_due_at)
            when 'period' then months.period_due_at
            when 'verification' then months.verification_due_at
        end as due_at
    from {{ source('gate', 'findings') }} as found
    left join {{ ref('finding_kinds') }} as kinds on found.code = kinds.code
    left join periods on found.capability_period = periods.capability_period
    left join {{ ref('todo_months') }} as months on coalesce(found.month, periods.last_month) = months.month
    left join {{ ref('sites') }} as sites on kinds.about = 'site' and found.subject = sites.resource_id
    left join refused_files on found.detail = refused_files.detail
    left join {{ ref('unmatched_rows') }} as unmatched
        on found.code = 'row_unmatched' and found.detail = unmatched.detail and found.subject = unmatched.subject
    where coalesce(kinds.item_per, '') not in ('none', 'readiness')
),

requested as (
    select
        resource_id,
        unnest(case need
            when 'event' then ['event_reading_missing', 'paid_reading_missing', 'cbl_missing']
            when 'verification' then ['verification_reading_missing']
            else ['enrollment_gap']
        end) as code,
        if(need = 'event', month, needed_for) as span
    from {{ ref('meter_requests') }}
),

-- Without what only follows from another item: a request for readings, a hold on the same gap, a statement's own lack.
causes as (
    select * from judged
    where
        not exists (
            select 1 from requested
            where
                requested.resource_id = judged.resource_id
                and requested.code = judged.code
                and requested.span in (judged.month, judged.capability_period)
                and judged.observed != 'declared value'
        )
        and (holds or finding_id not in (select held.finding_id from judged as held where held.holds and held.is_live))
        and (
            code != 'statement_incomplete' or not exists (
                select 1 from judged as reasons
                where
                    reasons.month = judged.month
                    and reasons.code in (
                        'cbl_missing', 'paid_reading_missing', 'lbmp_missing', 'auction_price_missing', 'sales_missing',
                        'guarantee_strike_missing', 'test_missing', 'shortfall_unknown', 'statement_row_refused'
                    )
            )
        )
),

keyed as (
    select
        *,
        [
            code, is_live::varchar, waived_by, file_version,
            case
                when item_per = 'gap' then finding_id
                when item_per = 'subject' and (is_live or severity = 'hold' or code = 'resource_pending') then subject
            end,
            if(severity = 'hold' and is_waivable and item_per != 'gap', capability_period, null),
            if(code in ('resource_pending', 'file_note', 'readings_out_of_scale'), detail, null)
        ] as item,
        holds or is_withdrawn_alone
        or code in ('meter_dropout', 'file_note', 'readings_out_of_scale', 'invoice_differs')
            as is_waiver_offered,
        -- A hold puts the whole offer at stake, and a warning about a site only that site.
        if(resource_id is null or severity = 'hold', 'aggregation', 'site') as stake_level,
        if(stake_level = 'site', resource_id, aggregation_id) as stake_id
    from causes
),

-- Each site or offer counts once, at its size in the first month concerned.
at_stake as (
    select
        touched.item,
        {{ whole_sum('stakes.mw') }} as mw,
        {{ whole_sum('stakes.usd') }} as usd
    from (select item, stake_level, stake_id, min(stake_month) as month from keyed group by all) as touched
    left join {{ ref('stakes') }} as stakes
        on touched.stake_level = stakes.level and touched.stake_id = stakes.id and touched.month = stakes.month
    group by touched.item
),

items as (
    select
        item,
        code,
        headline,
        is_live,
        waived_by,
        bool_or(holds) as holds,
        bool_or(holds and aggregation_id is null) as holds_all,
        min(due_at) as due_at,
        min(month) as first_month,
        max(month) as last_month,
        min(capability_period) as capability_period,
        {{ distinct_list('subject') }} as subjects,
        {{ distinct_list(site_label('subject', 'resource_name')) }} as labels,
        {{ distinct_list('aggregation_id') }} as aggregation_ids,
        {{ distinct_list('finding_id') }} as finding_ids,
        {{ distinct_list('if(is_waiver_offered and is_waivable, finding_id, null)') }} as waivable_ids,
        first(keyed order by due_at, month, subject, finding_id, aggregation_id, detail) as lead
    from keyed
    group by item, code, headline, is_live, waived_by
)

select
    items.is_live,
    if(items.is_live, items.due_at, null) as due_at,
    items.first_month as month,
    items.last_month,
    items.capability_period,
    if(len(items.aggregation_ids) = 1, items.aggregation_ids[1], null) as aggregation_id,
    if(len(items.subjects) = 1, items.lead.resource_id, null) as resource_id,
    if(len(items.subjects) = 1, items.lead.resource_name, null) as resource_name,
    items.first_month || concat(' to ' || nullif(items.last_month, items.first_month)) as months_text,
    case
        when items.holds_all then 'Held: every month. '
        when items.holds
            then
                concat(
                    'Held: aggregation', if(len(items.aggregation_ids) > 1, 's ', ' '),
                    {{ some_of('items.aggregation_ids') }}, ', ', months_text, '. '
                )
    end as held_text,
    rtrim(regexp_replace(coalesce(items.lead.todo_detail, items.lead.detail), ' \(sha256 \w+\)', '', 'g'), '.')
        as detail_text,
    concat(
        held_text, 'Waived by ' || items.waived_by || '. ',
        if(
            items.code = 'row_unmatched',
            null,
            concat(
                items.headline,
                -- The detail of a refused file begins with the file's name.
                if(
                    items.headline like 'Statements %'
                    or (len(items.subjects) = 1 and starts_with(detail_text, 'inbox/' || items.lead.subject)),
                    null,
                    ': ' || {{ some_of('items.labels') }}
                ),
                if(items.holds, null, ', ' || months_text),
                '.'
            )
        ),
        case
            when items.code = 'row_unmatched'
                then
                    concat(
                        detail_text, '.',
                        if(len(items.finding_ids) > 1, ' `ucap export findings` lists more like it.', null)
                    )
            -- An aggregation may be named after its only site.
            when detail_text = 'For ' || items.lead.subject then null
            when len(items.subjects) = 1 or items.code = 'file_note' then ' ' || detail_text || '.'
        end,
        -- A waiver is for the value that was seen, so the value is shown.
        if(
            items.holds and try_cast(items.lead.observed as double) is not null and items.code != 'row_refused',
            concat(' Found ', items.lead.observed, ', expected ', items.lead."limit", '.'),
            null
        )
    ) as what,
    coalesce(items.lead.todo_remedy, items.lead.what_to_do) || case
        when items.lead.is_withdrawn_alone then ' Waiving accepts the loss. Withdrawing keeps the version before.'
        when items.lead.file_name is not null then ' Withdrawing drops the rows of every version of the file.'
        else ''
    end as what_to_do,
    case
        when items.code = 'resource_pending' then 'approve deny'
        when len(items.waivable_ids) > 0 then if(items.lead.file_name is null, 'waive', 'waive withdraw')
        when items.lead.file_name is not null then 'withdraw'
    end as decisions,
    case
        when decisions = 'approve deny' then items.lead.detail
        when decisions is not null then array_to_string(list_append(items.waivable_ids, items.lead.file_version), ' ')
    end as seen,
    case
        when decisions = 'approve deny'
            then {{ decision_command('approve', 'items.lead.subject', "' --month ' || items.first_month") }}
        when decisions = 'withdraw' then {{ decision_command('withdraw', 'items.lead.file_name') }}
        when decisions is not null
            then 'ucap waive ' || array_to_string(items.waivable_ids, ' ') || ' --by NAME --reason TEXT'
    end as command,
    at_stake.mw,
    if(items.code = 'invoice_differs', abs(try_cast(items.lead.observed as double)), at_stake.usd) as usd,
    items.lead.finding_id,
    items.finding_ids,
    items.code,
    items.holds as is_blocking
from items
inner join at_stake on items.item = at_stake.item
