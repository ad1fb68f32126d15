-- Month by month, because a status depends on what was accepted before it. `recurring.judged` is every month so far.
{% set carried = 'step, month, resource_id, period_no, rip, program, monitored, cbl_method, declared_kw, acl_basis,
    provisional_acl_kw, incremental_kw, hours_to_report, use_existing_acl, is_acl_known, nyiso_status' %}

with recursive judged as (
    (
        select
            {{ carried | replace('step', '0::bigint as step') }},
            null::varchar as adjustments_month,
            null::double as acl_kw,
            null::double as net_acl_kw,
            null::double as known_acl_kw,
            null::boolean as is_renewal_unknown,
            null::varchar as own_status,
            null::varchar as own_reasons,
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
                acl_kw + incremental_kw - shutdown_kw as net_acl_kw,
                if(is_acl_known, acl_kw, null) as known_acl_kw,
                if(is_acl_known, net_acl_kw, null) as known_net_acl_kw
            from this
            inner join history using (resource_id)
        ),

        checked as (
            select
                *,
                nullif(array_to_string(rejections || {{ rejections_by_history() }}, '; '), '') as rejected_because,
                nullif(array_to_string({{ pending_reasons() }}, '; '), '') as pending_reasons,
                case
                    when rejected_because is not null then 'rejected'
                    when
                        use_existing_acl
                        and is_management_closed
                        and not list_has_all(approved_reasons, string_split({{ acl_data_request() }}, '; '))
                        then 'denied'
                    else {{ reviewed_status('pending_reasons') }}
                end as own_status,
                coalesce(rejected_because, pending_reasons) as own_reasons,
                case
                    when nyiso_status is null then own_reasons
                    when nyiso_status != 'accepted' then 'NYISO gives its status as ' || nyiso_status
                end as reasons
            from valued
        )

        select
            {{ carried }},
            adjustments_month,
            acl_kw,
            net_acl_kw,
            known_acl_kw,
            (
                acl_basis = 'provisional'
                and was_provisional
                and {{ may_be_provisional_again() }} is null
                and own_status in ('accepted', 'pending')
                and nyiso_status is null
                and is_accepted_by_nyiso is not true
            ) is true as is_renewal_unknown,
            own_status,
            own_reasons,
            if(nyiso_status = 'pending', {{ reviewed_status('reasons') }}, coalesce(nyiso_status, own_status))
                as status,
            reasons,
            {{ decisions_on('reasons') }} as decision
        from checked
    )
)

select
    enrolled.*,
    judged.status,
    judged.reasons,
    judged.decision,
    judged.acl_kw,
    judged.net_acl_kw,
    judged.adjustments_month,
    judged.is_acl_known,
    judged.is_renewal_unknown,
    (judged.is_acl_known or enrolled.nyiso_status is not null) and not judged.is_renewal_unknown as is_status_known,
    judged.own_status,
    judged.own_reasons
from {{ ref('enrollment_rows') }} as enrolled
inner join judged using (month, resource_id)
where judged.step > 0
order by enrolled.month, enrolled.resource_id
