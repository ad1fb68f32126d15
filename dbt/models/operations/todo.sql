{{ config(materialized='view') }}

with items as materialized (
    select * from {{ ref('todo_findings') }}
),

-- A hold for want of readings and the request for them are one item.
requests as (
    select
        'chase' as section,
        requests.due_at,
        requests.month,
        requests.aggregation_id,
        requests.resource_id,
        requests.resource_name,
        concat(
            held.held_text,
            case requests.need
                when 'peak_hours' then 'Peak-hour readings are missing'
                when 'event' then 'Readings for event ' || requests.needed_for || ' are missing'
                else 'Verification readings are missing'
            end,
            ': ', {{ site_label('requests.resource_id', 'requests.resource_name') }}, '.'
        ) as what,
        concat_ws(
            ', and ',
            if(
                requests.hour_count = 1,
                requests.hours,
                nullif(requests.hour_count, 0) || ' hours of ' || requests.first_day
                || concat(' to ' || nullif(requests.last_day, requests.first_day))
            ),
            if(requests.needs_baseline_days, 'the 30 days before the event', null)
        ) as wanted,
        concat(
            'Ask ', requests.transmission_owner, ' for account ', requests.account_number, ': ', wanted,
            '. Save the readings in inbox/meter/.'
        ) as what_to_do,
        held.last_month,
        held.decisions,
        held.seen,
        held.command,
        held.finding_id,
        held.finding_ids,
        held.is_blocking,
        if(held.is_blocking, held.mw, requests.mw) as mw,
        if(held.is_blocking, held.usd, requests.usd) as usd,
        case requests.need
            when 'peak_hours' then coalesce(held.code, 'peak_data_not_in')
            when 'event' then 'response_not_in'
            else 'verification_not_in'
        end as code,
        requests.transmission_owner,
        requests.account_number,
        concat_ws('; ', requests.hours, if(requests.needs_baseline_days, 'the 30 days before the event', null)) as hours
    from {{ ref('meter_requests') }} as requests
    left join items as held
        on
            held.code = 'peak_reading_missing' and held.is_live and requests.need = 'peak_hours'
            and requests.resource_id = held.resource_id and requests.needed_for = held.capability_period
),

unready as (
    select
        readiness.code,
        readiness.subject,
        readiness.closes_at as due_at,
        kinds.headline,
        list({{ site_label('readiness.item', 'sites.resource_name') }} order by readiness.item) as labels,
        if(count(*) = 1, min(sites.resource_id), null) as resource_id,
        if(count(*) = 1, min(sites.resource_name), null) as resource_name,
        if(count(*) = 1, min(readiness.detail), null) as detail,
        {{ whole_sum('readiness.mw_at_stake') }} as mw,
        {{ whole_sum('readiness.usd_at_stake') }} as usd
    from {{ ref('readiness') }} as readiness
    inner join {{ ref('finding_kinds') }} as kinds on readiness.code = kinds.code and kinds.item_per = 'readiness'
    left join {{ ref('sites') }} as sites on kinds.about = 'site' and readiness.item = sites.resource_id
    anti join requests
        on readiness.code = requests.code and readiness.item = requests.resource_id
            and readiness.closes_at = requests.due_at
    anti join items
        on readiness.code = 'peak_hours_not_in' and items.code in ('peak_hours_incomplete', 'zone_load_gaps')
            and items.is_live and readiness.subject = items.capability_period
    group by readiness.code, readiness.subject, readiness.closes_at, kinds.headline
),

refilings as (
    select
        if(calendar.closes_at >= as_of(), 'action', 'history') as section,
        if(calendar.closes_at >= as_of(), calendar.closes_at, null) as due_at,
        if(regexp_full_match(changed.subject, '\d{4}-\d\d'), changed.subject, null) as month,
        'filing_changed' as code,
        concat(
            'Later data changes the ', changed.kind, ' filing of ', changed.rip, ' for ', changed.subject,
            ', written ', {{ clock('changed.written_at') }}, ': ', {{ some_of('changed.resource_ids') }}, '.'
        ) as what,
        'Write it again, and send it to NYISO.' as what_to_do,
        concat(
            'ucap filing ', changed.kind, ' ', {{ shell_word('changed.subject') }},
            ' --rip ', {{ shell_word('changed.rip') }}, ' --output FILE'
        ) as command
    from {{ source('filings', 'changed_filings') }} as changed
    left join {{ ref('calendar') }} as calendar using (milestone, subject)
),

listed as (
    select * from {{ ref('todo_offers') }}
    union all by name
    select * from requests
    union all by name
    select * from {{ ref('todo_charges') }}
    union all by name
    select * from refilings
    union all by name
    select * from {{ ref('todo_duties') }}
    union all by name
    select * from {{ ref('todo_auctions') }}
    union all by name
    select * from {{ ref('todo_adjustments') }}
    union all by name
    select items.*, if(items.is_live, 'action', 'history') as section
    from items
    anti join requests on items.is_live and items.finding_id = requests.finding_id and items.code = requests.code
    union all by name
    select
        unready.* exclude (subject, detail),
        'action' as section,
        if(regexp_full_match(unready.subject, '\d{4}-\d\d'), unready.subject, null) as month,
        concat(
            unready.headline, ': ', {{ some_of('unready.labels') }}, ', ', unready.subject, '.',
            ' ' || unready.detail || '.'
        ) as what,
        found.what_to_do,
        found.finding_id
    from unready
    left join {{ source('gate', 'findings') }} as found on unready.code = found.code and unready.subject = found.subject
)

select
    section,
    due_at,
    month,
    aggregation_id,
    resource_id,
    resource_name,
    what,
    what_to_do,
    command,
    nullif(round(mw, 3), 0)::double as mw,
    nullif({{ usd('usd') }}, 0) as usd,
    finding_id,
    -- With no date, what stands in an offer's way is due now, and the rest can wait.
    row_number() over (
        order by
            section = 'history' asc,
            coalesce(due_at, if(section in ('offer', 'restate') and is_live or is_blocking, as_of(), null)) asc,
            section = 'offer' desc, coalesce(is_blocking, false) desc, usd desc, mw desc,
            month asc, what asc, finding_id asc
    ) as position,
    code,
    coalesce(last_month, month) as last_month,
    coalesce(is_blocking, false) as is_blocking,
    transmission_owner,
    account_number,
    hours,
    decisions,
    seen,
    coalesce(finding_ids, list_distinct([finding_id])) as finding_ids,
    duty_rip,
    duty_state
from listed
order by position
