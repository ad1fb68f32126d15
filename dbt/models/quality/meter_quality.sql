with metered as (
    select
        resource_id,
        account_number,
        sum(hours)::bigint as hours,
        max(file_no) as file_no
    from {{ ref('stg_meter_days') }}
    where replaced_at is null
    group by all
),

enrolled as (
    select resource_id, account_number from {{ ref('stg_enrollments') }}
    where replaced_at is null
)

select
    coalesce(metered.resource_id, 'account ' || metered.account_number) as meter,
    metered.hours,
    files.name as file_name,
    coalesce(
        (select min(enrolled.resource_id) from enrolled where enrolled.resource_id = metered.resource_id),
        (select min(enrolled.resource_id) from enrolled where enrolled.account_number = metered.account_number)
    ) as enrolled_as
from metered
inner join {{ source('store', 'files') }} as files on metered.file_no = files.file_no
