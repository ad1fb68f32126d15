{{ config(materialized='view') }}

select month as subject, supplier_id, area, qualified_mw, sold_mw, shortfall_mw
from {{ ref('supplier_positions') }}
order by supplier_id
