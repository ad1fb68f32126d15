with enrolled as (
    select distinct
        resource_id,
        account_number,
        aggregation_id,
        rip,
        transmission_owner
    from {{ ref('stg_enrollments') }}
),

-- The hours of a replaced download that are still in use. Their refused rows stand too.
kept as (
    select file_no, before_hour from {{ source('store', 'file_spans') }} where replaced_at is null
),

-- Each day of readings that are set aside holds what a refused row of that day would.
refused as (
    select * from {{ source('store', 'refused_rows') }}
    union all by name
    select
        days.source_id,
        'meter' as kind,
        doubted.cause as problem,
        days.resource_id,
        days.account_number,
        days.day as first_day,
        days.submitted_at,
        false as is_garbled,
        false as is_submitted_at_unreadable
    from {{ ref('doubtful_readings') }} as doubted
    inner join {{ source('store', 'files') }} as files on doubted.file_no = files.file_no
    inner join {{ source('inbox', 'meter_days') }} as days
        on files.source_id = days.source_id
            and coalesce(doubted.resource_id, doubted.account_number) = coalesce(days.resource_id, days.account_number)
    where not doubted.is_confirmed
),

faults as (
    select
        given.* exclude (source_id),
        files.file_no,
        files.name as file_name,
        files.sha256 as file_sha256,
        files.status = 'refused' as is_file_refused,
        files.feeds_ucap,
        files.arrived_at,
        null::timestamptz as replaced_at
    from refused as given
    inner join {{ source('store', 'files') }} as files on given.source_id = files.source_id
    left join kept on files.file_no = kept.file_no
    where
        files.status != 'removed'
        and (files.replaced_at is null or coalesce(given.hour, given.first_day::timestamptz) < kept.before_hour)
),

-- Cells may have shifted in a garbled row, so it is believed only if the first of its names is one that we know.
judged as (
    select
        *,
        case
            when not is_garbled
                then coalesce(
                        resource_id, account_number, aggregation_id, rip, transmission_owner, voltage_level, event_id,
                        zones[1], first_day::varchar, hour::varchar
                    ) is not null
            {% for name in ['resource_id', 'account_number', 'aggregation_id', 'rip', 'transmission_owner'] %}
                when {{ name }} is not null
                    then coalesce({{ name }} in (select enrolled.{{ name }} from enrolled), false)
            {% endfor %}
            when event_id is not null then event_id in (select states.event_id from {{ ref('event_states') }} as states)
            else coalesce(zones[1], first_day::varchar, hour::varchar) is not null
        end as is_placed
    from faults
)

select
    file_name,
    sheet,
    line,
    string_agg(distinct problem, ' ' order by problem) as problem,
    kind,
    resource_id,
    account_number,
    aggregation_id,
    rip,
    program,
    transmission_owner,
    voltage_level,
    event_id,
    zones,
    coalesce(first_day, hour::date) as first_day,
    hour,
    submitted_at,
    -- Intake reads old refusals again. One that it has not may have had such a cell.
    bool_or(coalesce(is_submitted_at_unreadable, submitted_at is null)) as is_submitted_at_unreadable,
    is_placed,
    is_file_refused,
    feeds_ucap,
    file_no,
    file_sha256,
    arrived_at,
    replaced_at,
    row_number() over (
        order by
            file_no, sheet, line, min(problem), kind, resource_id, account_number, coalesce(first_day, hour::date), hour
    ) as refusal_no
from judged
group by
    file_name, sheet, line, kind, resource_id, account_number, aggregation_id, rip, program, transmission_owner,
    voltage_level, event_id, zones, coalesce(first_day, hour::date), hour, submitted_at, is_placed, is_file_refused,
    feeds_ucap, file_no, file_sha256, arrived_at, replaced_at
order by refusal_no
