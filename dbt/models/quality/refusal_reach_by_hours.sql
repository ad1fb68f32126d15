with members as (
    select * from {{ ref('refusal_members') }}
),

-- Every hour whose reading, adjustment or response a figure rests on.
used_hours as (
    select
        ['meter', 'adjustments'] as kinds,
        readings.month,
        readings.resource_id,
        readings.hour,
        months.enrollment_cutoff as cutoff,
        'peak' as used_as,
        null as event_id
    from {{ ref('peak_hour_readings') }} as readings
    inner join {{ ref('auction_months') }} as months on readings.month = months.month
    union all
    select
        ['meter', 'responses'], calls.enrollment_month, calls.resource_id, readings.hour, calls.cutoff,
        if(calls.is_required, 'performance', 'payment'), calls.event_id
    from {{ ref('call_readings') }} as readings
    inner join {{ ref('calls') }} as calls using (event_id, resource_id)
    union all
    select
        ['meter', 'adjustments'], months.month, readings.resource_id, readings.hour, months.verification_cutoff,
        'verification', null
    from {{ ref('verification_hours') }} as readings
    inner join {{ ref('auction_months') }} as months on readings.span in (months.month, months.capability_period)
),

timed as (
    select * from {{ ref('placed_refusals') }}
    where is_reading and (hour is null or hour in (select used_hours.hour from used_hours))
),

owned as (
    select * from timed
    where resource_id is not null
    union all
    select timed.* replace (anybody.resource_id as resource_id)
    from timed
    cross join (select distinct members.resource_id from members) as anybody
    where timed.resource_id is null
)

select distinct
    owned.refusal_no,
    owned.kind,
    members.month,
    members.resource_id,
    members.aggregation_id,
    members.rip,
    used.used_as = 'peak' as is_offer,
    used.used_as != 'payment' and members.is_called_in_period as is_performance
from owned
inner join used_hours as used on owned.resource_id = used.resource_id
inner join members on used.month = members.month and used.resource_id = members.resource_id
where
    list_contains(used.kinds, owned.kind)
    and coalesce(owned.hour = used.hour, owned.first_day = used.hour::date, true)
    and coalesce(owned.event_id = used.event_id, true)
    and {{ is_visible('owned', 'used.cutoff') }}
