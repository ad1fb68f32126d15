{{ config(materialized='view') }}

select month as subject, * exclude (month) from {{ ref('import_rights') }}
order by place
