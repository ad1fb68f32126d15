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
