{{ config(materialized='ephemeral') }}

with listed as (
    select
        duties.*,
        kinds.title,
        kinds.how,
        changed.kind is not null as is_filing_outdated,
        kinds.has_filing and (duties.state = 'open' or is_filing_outdated) as needs_writing,
        kinds.capacity_is,
        concat(duties.kind, ' ', {{ shell_word('duties.subject') }}, ' --rip ', {{ shell_word('duties.rip') }})
            as arguments,
        'ucap sent ' || arguments || ' --by NAME --receipt TEXT' as sent_command
    from {{ ref('duties') }} as duties
    inner join {{ ref('duty_kinds') }} as kinds on duties.kind = kinds.kind
    left join {{ source('filings', 'changed_filings') }} as changed
        on duties.kind = changed.kind and duties.subject = changed.subject and duties.rip = changed.rip
    where duties.is_on_todo
)

select
    'action' as section,
    'duty' as code,
    due_at,
    month,
    rip as duty_rip,
    state as duty_state,
    concat(
        if(state = 'overdue', 'Overdue: ', null), rip, ' owes NYISO ', title, ' ', subject, '. ',
        nullif(detail, '') || '. ',
        if(
            state = 'written',
            concat(
                'The filing was written ', {{ clock('written_at') }},
                if(is_filing_outdated, ', and is out of date', null), '. '
            ),
            null
        ),
        'At stake: ',
        concat_ws(
            '; ',
            coalesce(regexp_replace(format('{:,.3f} MW', mw), '0?0 MW', ' MW'), 'an unknown number of MW'),
            {% for usd, words in [('energy_usd', "'of energy payments'"), ('capacity_usd', 'capacity_is')] %}
                if(
                    {{ usd }} = 0,
                    null,
                    coalesce(format('${:,.0f}', {{ usd }}::double), 'an unknown amount') || ' ' || {{ words }}
                ){% if not loop.last %},{% endif %}
            {% endfor %}
        ),
        '.'
    ) as what,
    case
        when state = 'overdue'
            then concat(
                    'Record whether you sent it. If NYISO did not get it: ucap missed ', arguments,
                    ' --by NAME --reason TEXT'
                )
        else concat(
                if(opens_at > as_of(), 'Its window opens ' || {{ clock('opens_at') }} || '. ', null),
                if(needs_writing, 'Write the filing. ', null), how, ' Then record it as sent.'
            )
    end as what_to_do,
    case
        when state = 'overdue' then sent_command || ' --at TIME'
        when needs_writing then 'ucap filing ' || arguments || ' --output FILE'
        else sent_command
    end as command,
    mw,
    energy_usd + capacity_usd as usd,
    'sent missed' as decisions,
    seen
from listed
