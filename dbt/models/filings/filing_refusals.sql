-- A value that a refused row may correct is in doubt, until the row is corrected or its holds are all waived.
with holds as (
    select
        regexp_extract(found.detail, 'sha256 (\w+)\)$', 1) as short_sha256,
        bool_and(found.waived_by is not null) as is_waived
    from {{ source('gate', 'findings') }} as found
    where found.code in ('file_refused', 'row_refused')
    group by all
)

select
    refused.*,
    concat('inbox/', refused.file_name, if(refused.line is null, ': ', ', '), rtrim(refused.problem, '.')) as cause
from {{ ref('refused_rows') }} as refused
left join holds on left(refused.file_sha256, 12) = holds.short_sha256
where refused.is_placed and holds.is_waived is not true
