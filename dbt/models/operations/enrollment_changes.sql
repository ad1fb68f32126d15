with rip_months as (
    select distinct
        months.month,
        months.period_no,
        enrolled.rip
    from {{ ref('auction_months') }} as months
    inner join {{ ref('enrollment_status') }} as enrolled on months.period_no = enrolled.period_no
),

marked as (
    select *, {{ is_missed('enrollment', 'rip_months.month', 'rip_months.rip') }} as is_missed from rip_months
),

-- An enrollment stays in DRIS until it is changed or its period ends. So what a missed month changed is owed again.
compared as (
    select
        month,
        rip,
        max(if(is_missed, null, month)) over (
            partition by rip, period_no order by month rows between unbounded preceding and 1 preceding
        ) as since_month
    from marked
),

enrolled as (
    select
        statuses.* replace (round(statuses.acl_kw, 3) as acl_kw),
        if(ucap.resource_id is null, 0, ucap.ucap_kw) as ucap_kw
    from {{ ref('enrollment_status') }} as statuses
    left join {{ ref('resource_ucap') }} as ucap using (month, resource_id)
),

standing as (
    select enrolled.* replace (compared.month as month) from compared
    inner join enrolled on compared.since_month = enrolled.month and compared.rip = enrolled.rip
),

differences as (
    select
        month,
        rip,
        resource_id,
        program,
        case
            when standing.zone is null then 'new'
            when wanted.zone is null then 'separated'
            else 'changed'
        end as change,
        (
            wanted.acl_basis = 'computed' and standing.acl_basis = 'computed'
            and wanted.acl_kw is distinct from standing.acl_kw
        ) is true as is_acl_recomputed,
        list_filter([
            {% for field in enrollment_fields() %}
                if(
                    wanted.{{ field }} is distinct from standing.{{ field }}
                    -- A move is made in aggregation management, and not in the enrollment.
                    {% if field == 'aggregation_id' %}and wanted.move_source is null{% endif %},
                    concat(
                        '{{ field.removeprefix('supplied_') }} from ',
                        {% for side in ['standing', 'wanted'] %}
                            coalesce(
                                {% if field.endswith('_kw') %}
                                    {{ shown(side ~ '.' ~ field) }},
                                {% else %}
                                    {{ side }}.{{ field }}::varchar,
                                {% endif %}
                                'blank'
                            ){% if loop.first %}, ' to ',{% endif %}
                        {% endfor %}
                    ),
                    null
                ),
            {% endfor %}
            -- Without the figures, which for a claim that fails may be another RIP's.
            if(is_acl_recomputed, 'its peak-hour loads', null)
        ], lambda difference: difference is not null) as changed_fields,
        coalesce(wanted.resource_name, standing.resource_name) as resource_name,
        coalesce(wanted.zone, standing.zone) as zone,
        wanted.effective_month,
        -- New readings can change a computed ACL under a row that was sent long ago.
        is_acl_recomputed and wanted.effective_month = standing.effective_month as has_new_loads,
        abs(if(change = 'separated', 0, wanted.ucap_kw) - if(change = 'new', 0, standing.ucap_kw)) as ucap_kw
    from enrolled as wanted
    full outer join standing using (month, rip, resource_id, program)
),

-- DRIS's status often comes after the deadline, so this looks at the rows as they are now.
told as (
    select * from ({{ latest(ref('stg_enrollments'), 'resource_id, rip, program, effective_month') }})
    where submitted_at is not null or nyiso_status is not null
)

select
    differences.month,
    differences.rip,
    differences.resource_id,
    differences.program,
    differences.resource_name,
    differences.zone,
    differences.change,
    if(differences.change = 'changed', array_to_string(differences.changed_fields, ', '), null) as detail,
    differences.ucap_kw,
    not differences.has_new_loads and exists (
        select 1 from told
        where
            told.resource_id = differences.resource_id and told.rip = differences.rip
            and told.program = differences.program
            and if(
                differences.change = 'separated',
                told.status = 'separated' and told.effective_month <= differences.month
                and {{ period_no(first_day('told.effective_month')) }}
                = {{ period_no(first_day('differences.month')) }},
                told.effective_month = differences.effective_month
            )
    ) as is_sent_by_input
from differences
where differences.change != 'changed' or len(differences.changed_fields) > 0
order by differences.month, differences.rip, differences.resource_id, differences.program
