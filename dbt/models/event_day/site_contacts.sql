{{ config(materialized='view') }}

-- A name may have several rows. A later file's rows for it replace all of an earlier file's.
select
    resource_id,
    name,
    phone,
    address,
    file_no,
    sheet,
    line,
    source
from {{ ref('stg_contacts') }} as given
where {{ is_visible('given') }}
qualify file_no = arg_max(file_no, {{ recency('given') }}) over (partition by resource_id, name)
order by resource_id, file_no, sheet, line
