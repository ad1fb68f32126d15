{{ config(materialized='view') }}

{{ auction_records('spot') }}
