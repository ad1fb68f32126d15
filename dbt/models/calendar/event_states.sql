with recorded as (
    {{ latest(ref('stg_events'), 'event_id') }}
),

-- The latest notice that gives a value wins, but an advisory only says what may come.
noticed as (
    select
        event_id,
        {% for column in ['kind', 'programs', 'zones', 'sub_load_pockets', 'starts_at', 'ends_at'] %}
            arg_max({{ column }}, (sent_at, notice)) filter (where notice not in ('advisory', 'cancellation'))
                as {{ column }},
            arg_max({{ column }}, sent_at) filter (where notice = 'advisory') as advised_{{ column }},
        {% endfor %}
        min(sent_at) filter (where notice = 'advisory') as advisory_at,
        min(sent_at) filter (where notice = 'activation') as activation_at,
        arg_max(notice, (sent_at, notice)) = 'cancellation' as is_cancelled,
        arg_max(source, (sent_at, notice)) as source
    from {{ ref('notices') }}
    group by event_id
),

merged as (
    select
        event_id,
        coalesce(noticed.kind, recorded.kind, noticed.advised_kind, 'event') as kind,
        coalesce(noticed.programs, recorded.programs, noticed.advised_programs, ['EDRP', 'SCR']) as programs,
        coalesce(noticed.zones, recorded.zones, noticed.advised_zones) as zones,
        coalesce(noticed.sub_load_pockets, recorded.sub_load_pockets, noticed.advised_sub_load_pockets)
            as sub_load_pockets,
        coalesce(noticed.starts_at, recorded.start, noticed.advised_starts_at) as starts_at,
        coalesce(noticed.ends_at, recorded."end", noticed.advised_ends_at) as ends_at,
        coalesce(noticed.advisory_at, recorded.advisory_at) as advisory_at,
        coalesce(noticed.activation_at, recorded.activation_at) as activation_at,
        noticed.is_cancelled,
        recorded.event_id is not null or noticed.activation_at is not null as is_activated,
        concat_ws('; ', recorded.source, noticed.source) as source
    from recorded
    full outer join noticed using (event_id)
)

select
    * exclude (is_cancelled, is_activated),
    case
        when is_cancelled or ends_at <= starts_at then 'cancelled'
        when zones is null or coalesce(ends_at > {{ add_hours('starts_at', 24) }}, true) then 'unclear'
        when is_activated then 'called'
        else 'advised'
    end as state
from merged
order by starts_at, event_id
