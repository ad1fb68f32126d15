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
    inner join {{ ref('event_hours') }} as event_hours on calls.event_id = event_hours.event_id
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
        events.event_day - usage.days_before as day,
        isodow(events.event_day) >= 6 as is_weekend_event,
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
    inner join {{ ref('events') }} as events using (event_id)
    inner join {{ ref('rules') }} as rules on events.month = rules.month
),

screened as (
    select
        candidates.*,
        if(
            candidates.is_weekend_event or candidates.channel = 'generator',
            null,
            candidates.cbl_low_usage_fraction * max(candidates.highest_kw) over (
                partition by candidates.event_id, candidates.resource_id, candidates.channel
            )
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
    left join {{ ref('days') }} as days on candidates.day = days.day
    {% for name in ['called', 'dadrp'] %}
        left join {{ name }}_days as {{ name }}
            on candidates.resource_id = {{ name }}.resource_id and candidates.day = {{ name }}.day
        left join {{ name }}_days as {{ name }}_next
            on candidates.resource_id = {{ name }}_next.resource_id and candidates.day + 1 = {{ name }}_next.day
    {% endfor %}
),

windowed as (
    select
        *,
        count(*) filter (where dropped_because is null) over (
            partition by event_id, resource_id, channel order by days_before
        ) as eligible_no,
        dropped_because is null and eligible_no <= window_days as is_in_window
    from screened
),

ranked as (
    select
        *,
        count(*) filter (where is_in_window) over (
            partition by event_id, resource_id, channel
            order by if(channel = 'generator', mean_kw, -mean_kw), days_before
            rows between unbounded preceding and unbounded following
        ) as days_in_window,
        count(*) filter (where is_in_window) over (
            partition by event_id, resource_id, channel
            order by if(channel = 'generator', mean_kw, -mean_kw), days_before
        ) as usage_rank
    from windowed
)

select
    event_id,
    resource_id,
    channel,
    days_before,
    day,
    mean_kw,
    seed_kw,
    if(is_in_window, eligible_no, null) as window_day_no,
    case
        when dropped_because is not null then dropped_because
        when not is_in_window then 'window already full'
        when days_in_window < basis_days then 'too few days'
        when usage_rank > basis_days then if(channel = 'generator', 'not among the lowest', 'not among the highest')
        else 'used'
    end as reason,
    reason = 'used' as is_used
from ranked
order by event_id, resource_id, channel, days_before
