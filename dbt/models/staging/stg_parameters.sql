-- This kind has a `source` column of its own, and every staging model adds one.
with renamed as (
    select * rename (source as cited_as) from {{ source('inbox', 'parameters') }}
)

{{ staged('renamed') }}
