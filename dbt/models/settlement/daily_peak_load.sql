-- Only a day that two files or submissions cover needs the slower search for each hour's latest reading.
with clock as (
    select
        days.day,
        unnest(range(days.day::timestamptz, (days.day + 1)::timestamptz, to_seconds(3600))) as hour
    from {{ ref('days') }} as days
    where {{ month_of('days.day') }} in (select month from {{ ref('watched_months') }}) and days.day < as_of()::date
),

by_file as (
    select meter.* from {{ ref('stg_meter_days') }} as meter
    where meter.channel != 'generator' and meter.day in (select clock.day from clock) and {{ is_visible('meter') }}
),

enrolled as (
    select
        accepted.resource_id,
        accepted.account_number,
        accepted.month,
        accepted.has_generator,
        days.day
    from {{ ref('watched_months') }} as accepted
    inner join (select day, {{ month_of('day') }} as month from {{ ref('days') }}) as days using (month)
),

matched as (
    {% for name in ['resource_id', 'account_number'] %}
        select
            enrolled.*,
            by_file.channel = 'net' as is_net,
            by_file.hours,
            by_file.highest_kw
        from enrolled
        inner join by_file using ({{ name }}, day)
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

days as materialized (
    select
        resource_id,
        account_number,
        has_generator,
        month,
        day,
        arg_min(hours, is_net::integer) as hours,
        arg_min(highest_kw, is_net::integer) as highest_kw,
        count(*) = 1 + (min(is_net) != max(is_net))::integer as is_unique
    from matched
    group by all
),

needs as (
    select
        days.* exclude (hours, highest_kw, is_unique),
        clock.hour,
        as_of() as cutoff
    from days
    inner join clock on days.day = clock.day
    where not days.is_unique
),

searched as (
    {{ with_readings('needs', with_source=false) }}
),

all_days as (
    select resource_id, month, day, hours, highest_kw from days
    where is_unique
    union all
    select
        resource_id,
        month,
        day,
        count(coalesce(load_kw, net_kw)) as hours,
        max(coalesce(load_kw, net_kw)) as highest_kw
    from searched
    group by all
)

select
    all_days.resource_id,
    all_days.month,
    all_days.day,
    all_days.highest_kw,
    all_days.hours = lengths.hours as is_whole_day,
    all_days.hours * 2 >= lengths.hours as is_half_read
from all_days
inner join (select day, count(*) as hours from clock group by day) as lengths on all_days.day = lengths.day
