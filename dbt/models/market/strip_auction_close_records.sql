{{ config(materialized='view') }}

{{ auction_records('strip') }}
