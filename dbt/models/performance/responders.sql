{{ config(materialized='view') }}

select
    enrolled.*,
    if(enrolled.program = 'SCR' and sold.is_sold, 'SCR', 'EDRP') as responds_as
from {{ ref('enrollment_status') }} as enrolled
left join {{ ref('sold_resources') }} as sold using (month, resource_id)
where enrolled.status = 'accepted'
