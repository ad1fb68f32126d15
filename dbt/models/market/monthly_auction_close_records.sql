{{ config(materialized='view') }}

{{ auction_records('monthly') }}
