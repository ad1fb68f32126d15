{{ config(materialized='view') }}

select
    month,
    aggregation_id,
    resource_id,
    round(reported.kw, 3) as reported_kw,
    round(members.ucap_kw, 3) as ucap_kw,
    concat(
        reported.file_name, ' gives it ', {{ shown('reported.kw') }}, ' kW, and its UCAP is ',
        {{ shown('members.ucap_kw') }}, ' kW. ',
        if(
            sold.has_partial_sales_report,
            'That UCAP rests on our own factor. For charges the report makes nobody unsold, but in events it stands '
            || 'until you correct it or add NYISO''s factor',
            'The report makes nobody unsold'
        )
    ) as detail
from {{ ref('resource_sales') }} as reported
inner join {{ ref('resource_ucap') }} as members using (month, aggregation_id, resource_id)
inner join {{ ref('aggregation_sales') }} as sold using (month, aggregation_id)
where members.ucap_kw is not null
