{% set scopes = {'programs': "['EDRP', 'SCR']", 'zones': 'null', 'sub_load_pockets': "['']"} %}

with latest_events as (
    {{ latest(ref('stg_events'), 'event_id') }}
),

recorded as (
    {{ with_call_ids('latest_events', where='not ids.has_typed_record') }}
),

messages as (
    select
        event_id,
        'record' as notice,
        activation_at as sent_at,
        kind,
        programs,
        zones,
        sub_load_pockets,
        start as starts_at,
        "end" as ends_at,
        advisory_at,
        activation_at,
        source
    from recorded
    union all by name
    select
        * exclude (reply_by, replied_at, subject),
        if(notice = 'advisory', sent_at, null) as advisory_at,
        if(notice = 'activation', sent_at, null) as activation_at
    from {{ ref('notices') }}
),

-- An advisory only says what may come, so the row in events wins over it, and any other notice over both.
numbered as (
    select
        *,
        row_number() over (
            partition by event_id
            order by
                notice != 'record',
                sent_at,
                list_position(['advisory', 'cancellation', 'activation', 'extension', 'termination'], notice),
                source
        ) as message_no,
        [case notice when 'advisory' then 0 when 'record' then 1 else 2 end, message_no] as precedence
    from messages
),

-- A first message that names no programs is for both, and one with no pockets is for the whole zone, written ''.
opened as (
    select
        * exclude (kind, programs, zones, sub_load_pockets),
        {% for column, default in scopes.items() %}
            coalesce({{ column }}, if(message_no = 1, {{ default }}, null)) as {{ column }},
        {% endfor %}
        notice in ('record', 'activation', 'extension') as is_call,
        coalesce(arg_max(kind, precedence) over (partition by event_id), 'event') as kind
    from numbered
),

-- What a later message leaves blank is what was called before it, or else what was advised.
filled as (
    select
        * exclude (programs, zones, sub_load_pockets),
        {% for column in scopes %}
            coalesce(
                {{ column }},
                list_distinct(flatten(nullif(
                    list({{ column }}) filter (where is_call and {{ column }} is not null) over earlier, []
                ))),
                list_distinct(flatten(list({{ column }}) filter (where {{ column }} is not null) over earlier))
            ) as {{ column }},
            {{ column }} is not null as names_{{ column }},
            {{ column }} is null and notice not in ('advisory', 'activation') as is_for_all_{{ column }},
        {% endfor %}
        notice in ('record', 'activation') as is_activation
    from opened
    window earlier as (partition by event_id order by message_no)
)

-- Only a TDRP call is made by pocket.
select
    * exclude (is_call, sub_load_pockets),
    if(kind = 'tdrp' or not (is_activation or notice = 'advisory'), sub_load_pockets, ['']) as sub_load_pockets
from filled
order by event_id, message_no
