-- Slots count hours from a call's first. Only a site that reads 0 in the hour before it has more of its meter read.
with spans as (
    select
        event_id,
        schedule_no,
        min(hour) as starts_hour,
        max(slot) filter (where is_event_hour) as last_event_slot,
        max(slot) as last_paid_slot
    from {{ ref('paid_hours') }}
    group by all
),

hour_before as (
    select
        event_id,
        calls.resource_id,
        calls.account_number,
        calls.has_generator,
        calls.cutoff,
        spans.* exclude (event_id, schedule_no),
        rules.dropout_hours::integer as dropout_hours,
        {{ add_hours('spans.starts_hour', -1) }} as hour
    from {{ ref('calls') }} as calls
    inner join spans using (event_id, schedule_no)
    inner join {{ ref('rules') }} as rules using (month)
),

suspects as (
    select
        * exclude (hour, net_kw, load_kw, generator_kw, has_net_meter),
        unnest(range(-dropout_hours, greatest(last_event_slot + dropout_hours, last_paid_slot) + 1)) as slot
    from ({{ with_readings('hour_before', with_source=false) }})
    where 0 in (net_kw, load_kw)
),

around as (
    select *, {{ add_hours('starts_hour', 'slot') }} as hour from suspects
),

readings as (
    select *, (0 in (net_kw, load_kw)) is true as is_zero
    from ({{ with_readings('around', with_source=false) }})
),

runs as (
    select
        event_id,
        resource_id,
        starts_hour,
        last_event_slot,
        dropout_hours,
        cutoff,
        coalesce(max(slot) filter (where slot < 0 and not is_zero) + 1, min(slot)) as first_slot,
        coalesce(min(slot) filter (where slot >= 0 and not is_zero) - 1, max(slot)) as last_slot,
        count(coalesce(net_kw, load_kw)) filter (where slot >= 0 and not is_zero) > 0 as has_resumed
    from readings
    group by event_id, resource_id, starts_hour, last_event_slot, dropout_hours, cutoff
)

select
    event_id,
    resource_id,
    {{ add_hours('starts_hour', 'first_slot') }} as first_hour,
    {{ add_hours('starts_hour', 'last_slot') }} as last_hour,
    {{ finding_id("'meter_dropout'", 'resource_id', 'null', 'null', 'null', 'event_id') }} as finding_id,
    concat(
        'The meter of ', resource_id, ' reads exactly 0 in every hour from ', {{ clock('first_hour') }}, ' to ',
        {{ clock('last_hour') }}, ', around ', event_id, ', which may be a gap in its data'
    ) as cause,
    concat(
        'Put the true readings in inbox/meter/. If the load really was 0, report it in inbox/responses/, or run: ',
        'ucap waive ', finding_id, ' --by NAME --reason TEXT'
    ) as remedy,
    {{ is_waived('finding_id') }} as is_waived
from runs
-- Zeros with no other reading after them are not known to have ended, and until the deadline they may yet grow.
where
    last_slot >= 0
    and if(
        last_slot - first_slot + 1 >= dropout_hours,
        last_slot > last_event_slot or not has_resumed,
        not has_resumed and cutoff >= as_of()
    )
order by event_id, resource_id
