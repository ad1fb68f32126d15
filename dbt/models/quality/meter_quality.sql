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
        metered.resource_id in (select enrolled.resource_id from enrolled)
        or metered.account_number in (select enrolled.account_number from enrolled),
        false
    ) as is_enrolled
from metered
inner join {{ source('store', 'files') }} as files on metered.file_no = files.file_no
