with fixed_adjustments as (
    select
        enrolled.resource_id,
        enrolled.account_number,
        enrolled.period_no,
        enrolled.zone,
        max(enrolled.adjustments_month) as month
    from {{ ref('accepted_scrs') }} as enrolled
    where enrolled.acl_basis = 'computed'
    group by all
),

verified_hours as (
    select distinct
        verified.resource_id,
        accepted.account_number,
        verified.hour,
        months.month,
        months.verification_cutoff
    from {{ ref('verification_hours') }} as verified
    inner join {{ ref('accepted_scrs') }} as accepted using (capability_period, resource_id)
    inner join {{ ref('auction_months') }} as months on months.month = {{ month_of('verified.hour') }}
),

due as (
    select
        given.*,
        months.month as due_for,
        case given.kind
            when 'enrollments' then months.enrollment_cutoff
            when 'resource_sales' then months.partial_sales_cutoff
            else months.management_cutoff
        end as cutoff
    from {{ ref('input_rows') }} as given
    inner join {{ ref('auction_months') }} as months on given.month = months.month
    where given.kind in ('enrollments', 'aggregation_moves', 'strike_prices', 'resource_sales')
    union all
    select given.*, events.month, events.response_cutoff
    from {{ ref('input_rows') }} as given
    inner join {{ ref('events') }} as events on given.event_id = events.event_id
    where given.kind = 'responses'
    {% for name in ['resource_id', 'account_number'] %}
        union all
        select given.*, months.month, months.enrollment_cutoff
        from {{ ref('input_rows') }} as given
        inner join fixed_adjustments as fixed on given.{{ name }} = fixed.{{ name }}
        inner join {{ ref('auction_months') }} as months on fixed.month = months.month
        inner join {{ ref('peak_hours') }} as peak_hours
            on fixed.period_no - 2 = peak_hours.period_no and fixed.zone = peak_hours.zone
        where given.kind = 'adjustments' and given.hour = peak_hours.hour
        union all
        select distinct given.*, verified.month, verified.verification_cutoff
        from {{ ref('input_rows') }} as given
        inner join verified_hours as verified on given.{{ name }} = verified.{{ name }} and given.hour = verified.hour
        where given.kind = 'adjustments'
    {% endfor %}
),

-- A row that only repeats what was there in time has lost nothing. A response with nothing in time is `response_late`.
ranked as (
    select
        due.*,
        {{ is_visible('due', 'due.cutoff') }} as is_in_time,
        arg_max(due.row_values, {{ recency('due') }}) filter (where is_in_time) over same_key as used_values,
        arg_max(due.replaced_at is not null, {{ recency('due') }}) filter (where is_in_time) over same_key
            as is_outranked
    from due
    window same_key as (partition by due.kind, due.row_key, due.due_for)
    qualify {{ is_visible('due') }}
),

late as (
    select * from ranked
    where
        (not is_in_time or is_outranked)
        and (row_values != used_values or (used_values is null and kind != 'responses'))
),

-- The days of a baseline are compared by their summaries: how many hours were read, and the highest.
late_days as materialized (
    select
        days.*,
        events.event_id,
        events.response_cutoff
    from {{ ref('events') }} as events
    inner join {{ ref('rules') }} as rules on events.month = rules.month
    cross join unnest(range(1, rules.cbl_look_back_days::integer + 1)) as back (days_before)
    inner join {{ ref('stg_meter_days') }} as days on events.event_day - back.days_before::integer = days.day
    where {{ is_visible('days') }} and not {{ is_visible('days', 'events.response_cutoff') }}
),

changed_days as (
    select * from late_days
    where
        not exists (
            select 1 from {{ ref('stg_meter_days') }} as used
            where
                coalesce(used.resource_id, used.account_number)
                = coalesce(late_days.resource_id, late_days.account_number)
                and used.channel = late_days.channel
                and used.day = late_days.day
                and used.hours = late_days.hours
                and used.highest_kw = late_days.highest_kw
                and {{ is_visible('used', 'late_days.response_cutoff') }}
        )
),

late_readings as (
    select month, resource_id, hour, late_file_no
    from {{ ref('peak_hour_readings') }}
    semi join (select * from {{ ref('enrollment_rows') }} where acl_basis = 'computed') using (month, resource_id)
    union
    select events.month, readings.resource_id, readings.hour, readings.late_file_no
    from {{ ref('call_readings') }} as readings
    inner join {{ ref('events') }} as events on readings.event_id = events.event_id
    union
    select {{ month_of('hour') }}, resource_id, hour, late_file_no from {{ ref('verification_hours') }}
    {% for name in ['resource_id', 'account_number'] %}
        union
        select calls.month, calls.resource_id, days.day::timestamptz, days.file_no
        from changed_days as days
        inner join {{ ref('calls') }} as calls on days.event_id = calls.event_id and days.{{ name }} = calls.{{ name }}
    {% endfor %}
)

select
    due_for as month,
    coalesce(resource_id, aggregation_id, account_number) as subject,
    count(*) as late_rows,
    concat(
        {{ first_line() }},
        if(is_in_time, ' is dated before the row that it corrects, which so stands at ', ' missed the deadline of '),
        {{ clock('min(cutoff)') }}
    ) as detail
from late
group by due_for, subject, file_name, is_in_time
union all
select
    readings.month,
    readings.resource_id,
    count(*),
    concat('Readings in ', files.name, ', from ', {{ clock('min(readings.hour)') }}, ', came after their deadline')
from late_readings as readings
inner join {{ source('store', 'files') }} as files on readings.late_file_no = files.file_no
group by readings.month, readings.resource_id, files.name
union all
select
    {{ month_of('starts_on') }}, resource_id, 1,
    concat(source, ' came after ', {{ clock('closes_at') }}, ', the end of the period in which the change began')
from {{ ref('load_change_reports') }}
where not is_in_time
union all
select null, file_name, count(*), concat({{ first_line() }}, ' has a submitted_at that is still to come')
from {{ ref('input_rows') }}
where replaced_at is null and submitted_at > as_of()
group by file_name
