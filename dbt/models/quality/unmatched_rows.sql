with standing as (
    select * from {{ ref('input_rows') }} as given
    where {{ is_visible('given') }} and given.kind not in ('zone_load', 'lbmp')
),

enrollments as (
    select
        *,
        {{ period_no(first_day('effective_month')) }} as period_no
    from {{ ref('stg_enrollments') }} as given
    where {{ is_visible('given') }}
),

unmatched as (
    select
        standing.*,
        'names no enrolled resource' as problem,
        if(standing.resource_id is null, 'account', 'site') as unenrolled
    from standing
    where
        standing.kind in (
            'adjustments', 'load_changes', 'day_ahead_schedules', 'peak_generation', 'customer_terms', 'contacts',
            'outages'
        )
        and (standing.resource_id in (select enrollments.resource_id from enrollments)) is not true
        and (standing.account_number in (select enrollments.account_number from enrollments)) is not true
    union all
    select standing.*, 'names no aggregation that is enrolled', 'aggregation'
    from standing
    anti join {{ ref('aggregations') }} using (aggregation_id)
    where standing.kind = 'strike_prices'
    union all
    select standing.*, 'moves no SCR that is enrolled in that month, or later in its period', 'SCR'
    from standing
    where
        kind = 'aggregation_moves' and not exists (
            select 1 from {{ ref('enrollment_rows') }} as enrolled
            where
                enrolled.resource_id = standing.resource_id
                and enrolled.program = 'SCR'
                and standing.month between enrolled.effective_month and enrolled.month
        )
    union all
    select standing.*, 'names no SCR that is enrolled in that month', 'SCR'
    from standing
    anti join (select * from {{ ref('enrollment_rows') }} where program = 'SCR') using (month, resource_id)
    where standing.kind = 'resource_sales'
    union all
    select standing.*, 'is for an hour that the call does not cover', null
    from standing
    semi join {{ ref('calls') }} using (event_id, resource_id)
    anti join {{ ref('call_readings') }} using (event_id, resource_id, hour)
    where standing.kind = 'responses' and standing.hour < as_of()
),

noticed as (
    select distinct unnest(sources) as source from {{ ref('event_areas') }}
)

select
    month,
    coalesce(resource_id, aggregation_id, account_number) as subject,
    count(*) as unmatched_rows,
    concat({{ first_line() }}, ' ', problem) as detail,
    -- For the to-do list. `detail` goes into the finding's id, so its words are fixed.
    {{ first_line() }} || ': no ' || unenrolled || ' ' || subject || ' is enrolled'
    || concat(' in ' || strftime(try_strptime(month, '%Y-%m'), '%B %Y')) as todo_detail,
    'Check the ID, or enroll the ' || unenrolled || '.' as todo_remedy
from unmatched
group by month, subject, file_name, problem, unenrolled
union all
select
    effective_month,
    resource_id,
    1,
    concat(source, ' separates it from no enrollment with ', rip, ' in ', program),
    concat(source, ': site ', resource_id, ' is marked separated, but has no ', program, ' enrollment with ', rip),
    'Check the ID, the RIP and the program, or delete the row.'
from enrollments as ended
where
    status = 'separated' and not exists (
        select 1 from enrollments
        where
            enrollments.resource_id = ended.resource_id
            and enrollments.rip = ended.rip
            and enrollments.program = ended.program
            and enrollments.status != 'separated'
    )
union all
select
    {{ month_of('sent_at') }},
    event_id,
    1,
    source || ' changes no call that was advised or activated',
    concat(source, ': this notice about ', event_id, ' changes no call that was advised or activated'),
    'Check its event_id and zones, or add the advisory or activation to inbox/notices/.'
from {{ ref('notices') }}
anti join noticed using (source)
union all
select
    {{ month_of('notices.sent_at') }},
    event_id,
    1,
    notices.source || ' cancels a call that was already over',
    concat(notices.source, ': this notice cancels ', event_id, ' after the call was over'),
    'The call still counts. Check the notice''s event_id and sent_at.'
from {{ ref('notices') }} as notices
inner join {{ ref('event_areas') }} as areas using (event_id)
where notices.notice = 'cancellation' and list_contains(areas.sources, notices.source)
group by all
having bool_and(areas.state = 'called' and areas.ends_at < notices.sent_at)
