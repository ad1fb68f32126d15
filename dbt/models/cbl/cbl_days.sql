with baselines as (
    select event_id, resource_id, load_channel as channel from {{ ref('cbl_channels') }}
    where load_channel is not null
    union all
    select event_id, resource_id, 'generator' as channel from {{ ref('cbl_channels') }}
    where needs_generator_cbl
),

called_days as (
    select distinct
        calls.resource_id,
        event_hours.hour::date as day
    from {{ ref('calls') }} as calls
    inner join {{ ref('event_hours') }} as event_hours using (event_id, schedule_no)
),

dadrp_days as (
    select distinct
        resource_id,
        hour::date as day
    from {{ ref('day_ahead_schedules') }}
    where program = 'DADRP'
),

candidates as (
    select
        baselines.*,
        usage.days_before,
        calls.event_day - usage.days_before as day,
        isodow(calls.event_day) >= 6 as is_weekend_event,
        {% for column in ['has_all_%s_hours', 'mean_%s_kw', 'highest_%s_kw'] %}
            case baselines.channel
                when 'net' then usage.{{ column % 'net' }}
                when 'load' then usage.{{ column % 'load' }}
                else usage.{{ column % 'generator' }}
            end as {{ column | replace('_%s', '') }},
        {% endfor %}
        rules.cbl_low_usage_fraction,
        if(is_weekend_event, rules.cbl_weekend_window_days, rules.cbl_window_days) as window_days,
        if(is_weekend_event, rules.cbl_weekend_basis_days, rules.cbl_basis_days) as basis_days
    from baselines
    inner join {{ ref('cbl_day_usage') }} as usage using (event_id, resource_id)
    inner join {{ ref('calls') }} as calls using (event_id, resource_id)
    inner join {{ ref('rules') }} as rules on calls.month = rules.month
),

highest as (
    select event_id, resource_id, channel, max(highest_kw) as highest_kw from candidates
    group by all
),

screened as (
    select
        candidates.*,
        if(
            candidates.is_weekend_event or candidates.channel = 'generator',
            null,
            candidates.cbl_low_usage_fraction * highest.highest_kw
        ) as seed_kw,
        case
            when candidates.is_weekend_event
                then if(candidates.days_before % 7 = 0, null, 'another day of the week')
            when isodow(candidates.day) >= 6 then 'weekend'
            when candidates.days_before = 1 then 'day before the event'
            when called.day is not null then 'called'
            when candidates.channel = 'generator' then null
            when days.is_baseline_holiday then 'holiday'
            when called_next.day is not null and isodow(called_next.day) < 6 then 'day before a call'
            when dadrp.day is not null then 'DADRP schedule'
            when dadrp_next.day is not null then 'day before a DADRP schedule'
        end as excluded_because,
        case
            when excluded_because is not null then excluded_because
            when not candidates.has_all_hours then 'missing hour'
            when candidates.mean_kw < {{ exact('seed_kw') }} then 'low usage'
        end as dropped_because
    from candidates
    inner join highest using (event_id, resource_id, channel)
    left join {{ ref('days') }} as days on candidates.day = days.day
    {% for name in ['called', 'dadrp'] %}
        left join {{ name }}_days as {{ name }}
            on candidates.resource_id = {{ name }}.resource_id and candidates.day = {{ name }}.day
        left join {{ name }}_days as {{ name }}_next
            on candidates.resource_id = {{ name }}_next.resource_id and candidates.day + 1 = {{ name }}_next.day
    {% endfor %}
),

-- The window is the nearest eligible days. It is ranked by usage, and of equal days the nearer comes first.
windows as (
    select
        event_id,
        resource_id,
        channel,
        list_slice(
            list_sort(list([days_before, if(channel = 'generator', mean_kw, -mean_kw)])),
            1,
            any_value(window_days)::integer
        ) as days,
        list_transform(days, lambda pair: pair[1]) as by_nearness,
        list_transform(list_sort(list_transform(days, lambda pair: list_reverse(pair))), lambda pair: pair[2])
            as by_usage
    from screened
    where dropped_because is null
    group by event_id, resource_id, channel
)

select
    event_id,
    resource_id,
    channel,
    screened.days_before,
    screened.day,
    screened.mean_kw,
    screened.seed_kw,
    list_position(windows.by_nearness, screened.days_before)::bigint as window_day_no,
    case
        when screened.dropped_because is not null then screened.dropped_because
        when window_day_no is null then 'window already full'
        when len(windows.by_nearness) < screened.basis_days then 'too few days'
        when list_position(windows.by_usage, screened.days_before) > screened.basis_days
            then if(channel = 'generator', 'not among the lowest', 'not among the highest')
        else 'used'
    end as reason,
    reason = 'used' as is_used
from screened
left join windows using (event_id, resource_id, channel)
order by event_id, resource_id, channel, screened.days_before
