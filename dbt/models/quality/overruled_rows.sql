with standing as (
    select * from {{ ref('input_rows') }} as given
    where {{ is_visible('given') }}
),

-- A reading may name the resource in one file and its account in another.
accounts as (
    select account_number, min(resource_id) as resource_id from {{ ref('enrollment_rows') }}
    group by account_number
    having min(resource_id) = max(resource_id)
),

meter_days as (
    select
        days.*,
        coalesce(days.resource_id, accounts.resource_id, days.account_number) as meter
    from {{ ref('stg_meter_days') }} as days
    left join accounts on days.account_number = accounts.account_number
    where {{ is_visible('days') }}
),

-- Only a day that two files cover can have a reading in both.
shared_days as (
    select day from meter_days
    group by day
    having min(file_no) != max(file_no)
),

contested_days as (
    select distinct
        meter,
        coalesce(resource_id, account_number) as named_as,
        day
    from meter_days
    where day in (select shared.day from shared_days as shared)
    window same_day as (partition by meter, channel, day)
    qualify min(file_no) over same_day != max(file_no) over same_day
),

contested_hours as materialized (
    select
        meter,
        named_as,
        unnest(range(day::timestamptz, (day + 1)::timestamptz, to_seconds(3600))) as hour
    from contested_days
),

repeated as (
    select kind, row_key from standing
    group by all
    having count(*) > 1
),

contested as (
    select * from standing
    semi join repeated using (kind, row_key)
    union all by name
    select
        readings.* exclude (resource_id, channel, kw, last_line, is_estimated),
        contested_hours.meter as resource_id,
        'meter' as kind,
        hash(contested_hours.meter, readings.channel, readings.hour) as row_key,
        hash({{ exact('readings.kw') }}) as row_values
    from {{ ref('stg_meter') }} as readings
    inner join contested_hours
        on coalesce(readings.resource_id, readings.account_number) = contested_hours.named_as
            and readings.hour = contested_hours.hour
    where {{ is_visible('readings') }}
),

overruled as (
    select
        contested.*,
        arg_max(contested.file_name, {{ recency('contested') }}) over same_key as winning_file,
        arg_max(contested.row_values, {{ recency('contested') }}) over same_key as winning_values
    from contested
    window same_key as (partition by contested.kind, contested.row_key)
)

select
    month,
    coalesce(resource_id, aggregation_id, account_number, event_id, file_name) as subject,
    count(*) as overruled_rows,
    concat({{ first_line() }}, ' is overruled by ', winning_file) as detail
from overruled
where file_name != winning_file and row_values != winning_values
group by month, subject, file_name, winning_file
union all
select {{ month_of('messages.starts_at') }}, event_id, 1, messages.source || ' is cancelled by a notice'
from {{ ref('event_messages') }} as messages
inner join {{ ref('event_states') }} as states using (event_id)
where messages.notice = 'record' and states.state = 'cancelled'
union all
select distinct {{ month_of('recorded.start') }}, ids.event_id, 1, recorded.source || ' is overruled by the typed call'
from ({{ latest(ref('stg_events'), 'event_id') }}) as recorded
inner join {{ ref('call_ids') }} as ids on recorded.event_id = ids.made_up_id
where ids.has_typed_record and ids.has_other_times
