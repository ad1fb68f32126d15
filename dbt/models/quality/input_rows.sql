{{ config(materialized='view') }}

{{ staged(source('store', 'rows'), with_source=false) }}
