with standing as (
    select * from {{ ref('input_rows') }} as given
    where {{ counts('given') }}
),

-- Only a day that two files cover can have a reading in both.
contested_days as (
    select distinct
        coalesce(resource_id, account_number) as meter,
        day
    from {{ ref('stg_meter_days') }} as days
    where {{ counts('days') }}
    window same_day as (partition by resource_id, account_number, channel, day)
    qualify min(file_no) over same_day != max(file_no) over same_day
),

contested_hours as materialized (
    select
        meter,
        unnest(range(day::timestamptz, (day + 1)::timestamptz, to_seconds(3600))) as hour
    from contested_days
),

contested as (
    select * from standing
    qualify count(*) over (partition by kind, row_key) > 1
    union all by name
    select
        readings.* exclude (channel, kw, last_line),
        'meter' as kind,
        hash(readings.resource_id, readings.account_number, readings.channel, readings.hour) as row_key,
        hash({{ exact('readings.kw') }}) as row_values
    from {{ ref('stg_meter') }} as readings
    semi join contested_hours
        on coalesce(readings.resource_id, readings.account_number) = contested_hours.meter
            and readings.hour = contested_hours.hour
    where {{ counts('readings') }}
),

overruled as (
    select
        *,
        arg_max(file_name, {{ recency('contested') }}) over same_key as winning_file
    from contested
    window same_key as (partition by kind, row_key)
    qualify file_name != winning_file and row_values != arg_max(row_values, {{ recency('contested') }}) over same_key
)

select
    month,
    coalesce(resource_id, aggregation_id, account_number, event_id, file_name) as subject,
    count(*) as overruled_rows,
    concat({{ first_line('overruled') }}, ' is overruled by ', winning_file) as detail
from overruled
group by month, subject, file_name, winning_file
