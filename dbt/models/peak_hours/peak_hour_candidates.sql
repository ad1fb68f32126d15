with called as (
    select
        event_hours.hour,
        event_id,
        areas.zone,
        areas.kind in ('test_1', 'test_2') or (areas.kind = 'event' and areas.program = 'SCR') as has_adjacent_hours
    from {{ ref('event_areas') }} as areas
    inner join {{ ref('event_hours') }} as event_hours using (event_id, schedule_no)
    where areas.state = 'called'
),

touching as (
    select
        called.zone,
        {{ add_hours('called.hour', 'shifts.shift') }} as hour,
        min(called.event_id) filter (where shifts.shift = 0) as called_to,
        min(called.event_id) filter (where called.has_adjacent_hours) as adjacent_to
    from called
    cross join (select unnest([-1, 0, 1]) as shift) as shifts
    group by all
),

candidates as (
    select
        nyca_load.*,
        scopes.scope,
        zones.zone,
        touching.called_to,
        rules.peak_hour_count,
        rules.peak_adjacent_hours,
        if(scopes.scope = 'period', nyca_load.capability_period, nyca_load.month) as span,
        if(touching.called_to is null, touching.adjacent_to, null) as next_to
    from {{ ref('nyca_load') }} as nyca_load
    inner join {{ ref('rules') }} as rules on nyca_load.month = rules.month
    cross join {{ ref('zones') }} as zones
    cross join (select unnest(['period', 'month']) as scope) as scopes
    left join touching on zones.zone = touching.zone and nyca_load.hour = touching.hour
    where nyca_load.is_in_peak_window
),

judged as (
    select
        *,
        case
            when called_to is not null then 'called to ' || called_to
            when count(next_to) over (partition by span, zone order by nyca_rank) <= peak_adjacent_hours
                then 'next to ' || next_to
        end as left_out_because
    from candidates
)

select
    scope,
    span,
    zone,
    nyca_rank,
    hour,
    nyca_load_mw,
    left_out_because,
    source,
    period_no
from judged
qualify
    count(*) filter (where left_out_because is null) over (
        partition by span, zone order by nyca_rank rows between unbounded preceding and 1 preceding
    ) < peak_hour_count
order by period_no, span, zone, nyca_rank
