-- A row whose submitted_at is what cannot be read may have been in time for any deadline. One zone's load is part of
-- the NYCA's, which ranks every zone's hours.
with placed as (
    select
        refused.* replace (
            if(refused.is_submitted_at_unreadable, to_timestamp(0), refused.submitted_at) as submitted_at,
            if(refused.kind = 'zone_load', null, refused.zones) as zones
        ),
        {{ known_at('refused') }} as known_by,
        refused.kind in ('meter', 'adjustments', 'responses') as is_reading
    from {{ ref('refused_rows') }} as refused
    left join {{ ref('rules') }} as rules on rules.month = {{ month_of('refused.first_day') }}
    where
        refused.is_placed
        and case
            when refused.hour is null then true
            when refused.kind = 'zone_load'
                then hour(refused.hour) between rules.peak_first_hour and rules.peak_last_hour
            when refused.kind = 'lbmp' then refused.hour in (select paid.hour from {{ ref('paid_hours') }} as paid)
        end is not false
),

accounts as (
    select distinct account_number, resource_id from {{ ref('refusal_members') }}
),

-- A row that names only an account is of each resource that has had it. One that names neither is anybody's.
named as (
    select placed.* replace (coalesce(placed.resource_id, accounts.resource_id) as resource_id)
    from placed
    left join accounts on placed.resource_id is null and placed.account_number = accounts.account_number
    where
        placed.kind = 'enrollments'
        or placed.account_number is null
        or coalesce(placed.resource_id, accounts.resource_id) is not null
),

-- Rows of a file that differ only within a month reach alike, so the first of them stands for all.
alike as (
    select
        named.* exclude (refusal_no, sheet, line, problem, hour, first_day, event_id),
        if(kind = 'loss_factors', first_day, date_trunc('month', first_day)::date) as first_day,
        min(refusal_no) as refusal_no,
        list(refusal_no) as stands_for
    from named
    where not is_reading
    group by all
)

select * from alike
union all by name
select
    * exclude (sheet, line, problem),
    [refusal_no] as stands_for
from named
where is_reading
