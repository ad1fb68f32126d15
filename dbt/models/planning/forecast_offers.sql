{{ config(materialized='view') }}

with offers as (
    select month, aggregation_id, offer_mw, rip, locality, false as is_carried, [] as assumed
    from {{ ref('positions') }}
    union all
    select
        month,
        carried.aggregation_id,
        {{ offered_mw(whole_sum('carried.ucap_kw'), 'rules') }},
        carried.rip,
        carried.locality,
        true,
        {{ reasons([
            ('bool_or(carried.is_acl_assumed)', "'ACLs'"),
            ('bool_or(carried.is_factor_assumed)', "'performance factors'"),
            ('bool_or(carried.is_accreditation_assumed)', "'accreditation'"),
        ]) }}
    from {{ ref('carried_ucap') }} as carried
    left join {{ ref('rules') }} as rules using (month)
    group by month, carried.aggregation_id, carried.rip, carried.locality, rules.offer_step_kw
)

select * from offers
where month between {{ month_of('as_of()') }} and {{ month_of('as_of()::date + interval 11 month') }}
order by month, aggregation_id
