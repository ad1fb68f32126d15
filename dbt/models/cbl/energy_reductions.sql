with averaged as (
    select
        event_id,
        resource_id,
        slot,
        {{ ordered_mean('kw', 'days_before', "channel != 'generator'") }} as average_day_kw,
        {{ ordered_mean('kw', 'days_before', "channel = 'generator'") }} as average_generator_kw
    from {{ ref('cbl_hours') }}
    where slot >= 0
    group by all
),

-- A reported CBL stands for the load's baseline, or for the generator's if that is the only one.
baselined as (
    select
        event_id,
        resource_id,
        hour,
        channels.load_channel,
        channels.needs_generator_cbl,
        readings.net_kw,
        readings.load_kw,
        readings.generator_kw,
        coalesce(if(channels.load_channel is null, readings.reported_generator_cbl_kw, null), readings.reported_cbl_kw)
            as reported_cbl_kw,
        weather.weather_factor,
        if(
            channels.load_channel is null,
            averaged.average_generator_kw,
            averaged.average_day_kw * coalesce(weather.weather_factor, 1)
        ) as computed_cbl_kw,
        if(channels.load_channel is null, null, coalesce(readings.reported_cbl_kw, computed_cbl_kw)) as cbl_kw,
        coalesce(
            if(channels.needs_generator_cbl, readings.reported_generator_cbl_kw, null),
            if(channels.load_channel is null, readings.reported_cbl_kw, null),
            averaged.average_generator_kw
        ) as generator_cbl_kw,
        readings.source,
        readings.reported_generator_cbl_kw,
        readings.can_still_arrive,
        readings.is_missed
    from {{ ref('call_readings') }} as readings
    inner join {{ ref('cbl_channels') }} as channels using (event_id, resource_id)
    left join averaged using (event_id, resource_id, slot)
    left join {{ ref('weather_factors') }} as weather using (event_id, resource_id)
)

-- With two meters, (CBL - load) + (output - generator CBL) is CBL - generator CBL - net load.
select
    * exclude (reported_generator_cbl_kw, can_still_arrive, is_missed),
    (load_channel is null or cbl_kw is not null)
    and (not needs_generator_cbl or generator_cbl_kw is not null) as has_baseline,
    if(load_channel is null, generator_kw, net_kw) is not null as has_reading,
    case
        when is_missed then 0
        when can_still_arrive and not (has_baseline and has_reading) then null
        when load_channel = 'net' then greatest(cbl_kw - net_kw, 0)
        when load_channel = 'load' then greatest(cbl_kw - generator_cbl_kw - net_kw, 0)
        else greatest(generator_kw - generator_cbl_kw, 0)
    end as reduction_kw,
    reported_generator_cbl_kw
from baselined
order by event_id, resource_id, hour
