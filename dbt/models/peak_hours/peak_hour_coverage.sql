{{ config(materialized='view') }}

select * exclude (span) from {{ ref('peak_hour_spans') }}
where span = capability_period
