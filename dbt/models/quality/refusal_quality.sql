with held as (
    select
        refusal_no,
        month,
        aggregation_id,
        max(len(stands_for)) as refused_rows
    from {{ ref('refusal_reach') }}
    where is_offer
    group by all
),

spoken_for as (
    select distinct unnest(stands_for) as refusal_no
    from (select distinct stands_for from {{ ref('refusal_reach') }} where is_offer)
),

-- A row that nobody can place holds every month. One that bears on no offer is only reported.
scoped as (
    select
        refused.*,
        doubted.finding_id as confirmation_id,
        held.month,
        held.aggregation_id as held_aggregation_id,
        coalesce(held.refused_rows, 1) as refused_rows,
        held.month is not null or (refused.feeds_ucap and not refused.is_placed) as is_hold
    from {{ ref('refused_rows') }} as refused
    left join held on refused.refusal_no = held.refusal_no
    left join {{ ref('doubtful_readings') }} as doubted
        on refused.file_no = doubted.file_no and refused.problem = doubted.cause
    -- Readings that are set aside have a warning of their own.
    where
        held.refusal_no is not null
        or (doubted.file_no is null and refused.refusal_no not in (select spoken_for.refusal_no from spoken_for))
),

by_file as (
    select
        file_no,
        month,
        held_aggregation_id as aggregation_id,
        is_hold,
        confirmation_id,
        sum(refused_rows)::bigint as refused_rows,
        if(count(resource_id) = count(*) and min(resource_id) = max(resource_id), min(resource_id), null)
            as resource_id,
        concat('inbox/', file_name, if(arg_min(line, refusal_no) is null, ': ', ', '), arg_min(problem, refusal_no))
            as first_problem
    from scoped
    group by file_no, file_name, month, held_aggregation_id, is_hold, confirmation_id
)

select
    files.name,
    files.status,
    files.waiver_id,
    by_file.confirmation_id,
    files.status = 'refused' as is_file_refused,
    by_file.month,
    months.capability_period,
    by_file.aggregation_id,
    coalesce(by_file.is_hold, files.feeds_ucap) as is_hold,
    by_file.refused_rows,
    coalesce(by_file.resource_id, files.name) as subject,
    concat(if(is_file_refused, files.problem, by_file.first_problem), ' (sha256 ', left(files.sha256, 12), ')')
        as detail
from {{ source('store', 'files') }} as files
left join by_file on files.file_no = by_file.file_no
left join {{ ref('auction_months') }} as months on by_file.month = months.month
where (files.replaced_at is null and is_file_refused) or by_file.file_no is not null
order by files.file_no, by_file.month, by_file.aggregation_id
