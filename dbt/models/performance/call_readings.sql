with needs as (
    select
        calls.event_id,
        calls.resource_id,
        calls.account_number,
        calls.has_generator,
        calls.cutoff,
        {{ is_missed('response', 'calls.event_id', 'calls.rip') }} as is_missed,
        paid_hours.hour,
        paid_hours.slot
    from {{ ref('calls') }} as calls
    inner join {{ ref('paid_hours') }} as paid_hours using (event_id, schedule_no)
    where paid_hours.hour < as_of()
),

stored as (
    {{ with_readings('needs') }}
),

metered as (
    select
        stored.* exclude (net_kw, load_kw),
        if(dropouts.is_waived is false, null, stored.net_kw) as net_kw,
        if(dropouts.is_waived is false, null, stored.load_kw) as load_kw,
        dropouts.event_id is not null as is_in_dropout
    from stored
    left join {{ ref('dropouts') }} as dropouts
        on
            stored.event_id = dropouts.event_id
            and stored.resource_id = dropouts.resource_id
            and stored.hour <= dropouts.last_hour
)

select
    metered.event_id,
    metered.resource_id,
    metered.hour,
    coalesce(
        reported.metered_kw - coalesce(reported.generator_kw, if(reported.generator_cbl_kw is null, 0, null)),
        metered.net_kw
    ) as net_kw,
    case
        when reported.metered_kw is null then metered.load_kw
        when coalesce(reported.generator_kw, reported.generator_cbl_kw) is not null then reported.metered_kw
    end as load_kw,
    coalesce(reported.generator_kw, metered.generator_kw) as generator_kw,
    reported.cbl_kw as reported_cbl_kw,
    coalesce(reported.metered_kw, reported.generator_kw) is not null as is_reported,
    if(is_reported, reported.source, metered.meter_source) as source,
    if(is_reported, null, metered.late_file_no) as late_file_no,
    metered.slot,
    metered.is_estimated and not is_reported as is_estimated,
    reported.generator_cbl_kw as reported_generator_cbl_kw,
    metered.is_in_dropout and reported.metered_kw is null as is_in_dropout,
    metered.cutoff >= as_of() and not metered.is_missed as can_still_arrive,
    metered.is_missed
from metered
left join {{ ref('responses') }} as reported using (event_id, resource_id, hour)
order by metered.event_id, metered.resource_id, metered.hour
