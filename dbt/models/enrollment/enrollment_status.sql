-- Month by month, because a status depends on what was accepted before it. `recurring.judged` is every month so far.
{% set carried = 'step, month, resource_id, period_no, rip, program, monitored, cbl_method, declared_kw, acl_basis,
    provisional_acl_kw, incremental_kw, hours_to_report, use_existing_acl' %}

with recursive judged as (
    (
        select
            {{ carried | replace('step', '0::bigint as step') }},
            null::varchar as adjustments_month,
            null::double as acl_kw,
            null::double as net_acl_kw,
            null::varchar as status,
            null::varchar as reasons,
            null::varchar as decision
        from {{ ref('enrollment_candidates') }}
        order by month, resource_id
        limit 1
    )
    union all
    (
        with this as (
            select
                candidates.*,
                rules.* exclude (month),
                as_of() > months.management_closes_at as is_management_closed
            from {{ ref('enrollment_candidates') }} as candidates
            inner join {{ ref('auction_months') }} as months on candidates.month = months.month
            left join {{ ref('rules') }} as rules on candidates.month = rules.month
            where candidates.step = (select max(judged.step) + 1 from judged)
        ),

        history as (
            select
                this.resource_id,
                {{ enrollment_history() }}
            from this
            left join recurring.judged as past on this.resource_id = past.resource_id
            group by this.resource_id
        ),

        valued as (
            select
                *,
                coalesce(first_accepted_month, month) as adjustments_month,
                case acl_basis
                    when 'provisional' then provisional_acl_kw
                    when 'supplied' then supplied_acl_kw
                    when 'computed'
                        then coalesce(acl_options_kw[adjustments_month], acl_options_kw[month])
                end as acl_kw,
                acl_kw + incremental_kw - shutdown_kw as net_acl_kw
            from this
            inner join history using (resource_id)
        ),

        checked as (
            select
                *,
                nullif(array_to_string(rejections || {{ rejections_by_history() }}, '; '), '') as rejected_because,
                nullif(array_to_string({{ pending_reasons() }}, '; '), '') as pending_reasons
            from valued
        )

        select
            {{ carried }},
            adjustments_month,
            acl_kw,
            net_acl_kw,
            case
                when rejected_because is not null then 'rejected'
                when pending_reasons is null or approvals.action = 'approve' then 'accepted'
                when approvals.action = 'deny' or (use_existing_acl and is_management_closed) then 'denied'
                else 'pending'
            end as status,
            coalesce(rejected_because, pending_reasons) as reasons,
            if(rejected_because is null, approvals.decision, null) as decision
        from checked
        left join {{ ref('approvals') }} as approvals using (month, resource_id, pending_reasons)
    )
)

select
    enrolled.*,
    judged.status,
    judged.reasons,
    judged.decision,
    judged.acl_kw,
    judged.net_acl_kw,
    judged.adjustments_month
from {{ ref('enrollment_rows') }} as enrolled
inner join judged using (month, resource_id)
where judged.step > 0
order by enrolled.month, enrolled.resource_id
