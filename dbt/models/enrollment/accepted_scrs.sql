{{ config(materialized='view') }}

select * from {{ ref('enrollment_status') }}
where program = 'SCR' and status = 'accepted'
