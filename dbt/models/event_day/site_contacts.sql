{{ config(materialized='view') }}

-- A name may have several rows. A later file's rows for it replace all of an earlier file's.
select
    given.resource_id,
    given.name,
    given.phone,
    given.address,
    given.file_no,
    given.sheet,
    given.line,
    given.source
from {{ ref('stg_contacts') }} as given
where {{ is_visible('given') }}
qualify
    given.file_no = arg_max(given.file_no, {{ recency('given') }}) over (partition by given.resource_id, given.name)
order by given.resource_id, given.file_no, given.sheet, given.line
