{{ config(materialized='view') }}

with known_rips as (
    select distinct rip from {{ ref('stg_enrollments') }}
),

-- A RIP or a month that cannot be read could be any. So could both, in a file of which no row was read.
refused as (
    select
        if(given.is_placed and given.rip in (select known_rips.rip from known_rips), given.rip, null) as rip,
        if(given.is_placed, {{ month_of('given.first_day') }}, null) as month,
        concat('inbox/', given.file_name, ', line ' || given.line) as place
    from {{ ref('refused_rows') }} as given
    where given.kind = 'invoices'
    union all
    select null, null, 'inbox/' || files.name
    from {{ source('store', 'files') }} as files
    anti join {{ ref('refused_rows') }} using (file_no)
    where files.kind = 'invoices' and files.status = 'refused' and files.replaced_at is null
),

compared as (
    select given.month, given.rip from {{ ref('stg_invoices') }} as given
    where {{ is_visible('given') }}
    union
    select month, rip from refused
    where month is not null and rip is not null
)

select
    compared.month,
    compared.rip,
    min(refused.place) as refused_at,
    (compared.month, compared.rip) in (
        select (needs.month, needs.rip) from {{ ref('statement_quality') }} as needs where needs.need = 'good row'
    ) is true as is_statement_in_doubt
from compared
left join refused on coalesce(compared.month = refused.month, true) and coalesce(compared.rip = refused.rip, true)
group by compared.month, compared.rip
