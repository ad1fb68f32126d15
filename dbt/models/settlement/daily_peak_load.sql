-- This is the one model that reads every hour, so it sums up by file first. Only a day that two files or
-- submissions cover needs the slower search for each hour's latest reading.
with clock as (
    select
        days.day,
        unnest(range(days.day::timestamptz, (days.day + 1)::timestamptz, to_seconds(3600))) as hour
    from {{ ref('days') }} as days
    where days.day >= (select min(first_day) from {{ ref('auction_months') }}) and days.day < as_of()::date
),

readings as not materialized (
    select
        meter.*,
        clock.day
    from {{ ref('stg_meter') }} as meter
    inner join clock on meter.hour = clock.hour
    where meter.channel != 'generator' and {{ counts('meter') }}
),

by_file as materialized (
    select
        coalesce(resource_id, account_number) as meter,
        resource_id is null as is_account,
        channel = 'net' as is_net,
        day,
        count(*) as hours,
        max(kw) as highest_kw,
        min(file_no) = max(file_no) and count(submitted_at) = 0 as is_unique
    from readings
    group by all
),

enrolled as (
    select
        accepted.resource_id,
        accepted.account_number,
        accepted.month,
        accepted.has_generator,
        days.day
    from {{ ref('accepted_scrs') }} as accepted
    inner join (select day, {{ month_of('day') }} as month from {{ ref('days') }}) as days using (month)
),

matched as (
    {% for name in ['resource_id', 'account_number'] %}
        select
            enrolled.*,
            by_file.* exclude (meter, is_account, day)
        from enrolled
        inner join by_file on enrolled.{{ name }} = by_file.meter and enrolled.day = by_file.day
        where by_file.is_account = {{ loop.last | lower }}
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
        bool_and(is_unique) and count(*) = 1 + (min(is_net) != max(is_net))::integer as is_unique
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
    all_days.hours = lengths.hours as is_whole_day
from all_days
inner join (select day, count(*) as hours from clock group by day) as lengths on all_days.day = lengths.day
