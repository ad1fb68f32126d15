-- A fall counts whether or not the resource is enrolled on its days. Three months either side hold more than 60 days.
with near as (
    select
        *,
        {{ first_day('month') }} + to_months(shift::integer) as first_day
    from (select *, unnest(range(-3, 4)) as shift from {{ ref('responders') }} where program = 'SCR')
)

select
    {{ month_of('first_day') }} as month,
    resource_id,
    shift = 0 as is_enrolled,
    account_number,
    has_generator,
    rip,
    zone,
    if(is_acl_known, acl_kw, null) as acl_kw,
    if(is_enrolled, greatest(shutdown_kw, reported_shutdown_kw), 0) as shutdown_kw
from near
qualify
    row_number() over (
        partition by resource_id, first_day order by period_no != {{ period_no('first_day') }}, abs(shift), shift desc
    ) = 1
