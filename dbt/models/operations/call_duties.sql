{{ config(materialized='ephemeral') }}

-- A site's factor is the mean of its counted hours in two periods. This is the part of it that one call gives.
with shares as (
    select
        own.event_id,
        own.resource_id,
        any_value(own.summed) / sum(recent.hours) as factor_share
    from (
        select event_id, resource_id, period_no, {{ whole_sum('adjusted_factor') }} as summed
        from {{ ref('performance_hours') }}
        where is_counted
        group by all
    ) as own
    inner join (
        select resource_id, period_no, count(*) as hours from {{ ref('performance_hours') }}
        where is_counted
        group by all
    ) as recent on own.resource_id = recent.resource_id and own.period_no - recent.period_no between 0 and 1
    group by own.event_id, own.resource_id
),

reported as (
    select distinct event_id, resource_id from {{ ref('responses') }}
    where submitted_at is not null
),

-- A call counts toward the factors of two periods, which is twelve months.
sites as (
    select
        event_id,
        resource_id,
        calls.rip,
        calls.declared_kw,
        payments.energy_usd + payments.guarantee_usd as paid_usd,
        if(shares.event_id is null, 0, shares.factor_share * ucap.icap_kw * ucap.accreditation_factor) as lost_kw,
        {{ priced('lost_kw', 'prices.usd_per_kw_year') }} as capacity_usd,
        reported.event_id is not null as is_reported
    from {{ ref('calls') }} as calls
    inner join {{ ref('energy_payments') }} as payments using (event_id, resource_id)
    left join shares using (event_id, resource_id)
    left join reported using (event_id, resource_id)
    left join (select * rename (month as enrollment_month) from {{ ref('resource_ucap') }}) as ucap
        using (enrollment_month, resource_id)
    left join ({{ year_prices() }}) as prices
        on calls.period_no + 2 = prices.first_period_no and ucap.locality = prices.locality
),

responses as (
    select
        'response' as kind,
        sites.event_id as subject,
        sites.rip,
        events.month,
        calendar.opens_at,
        calendar.closes_at as due_at,
        events.starts_at as listed_from,
        {{ whole_sum('sites.declared_kw') }} / 1000 as mw,
        {{ whole_sum('sites.paid_usd') }} as energy_usd,
        {{ whole_sum('sites.capacity_usd') }} as capacity_usd,
        bool_and(sites.is_reported) as is_sent_by_input,
        concat(
            count(*), if(count(*) = 1, ' site was', ' sites were'), ' called',
            if(
                count(sites.paid_usd) between 1 and count(*) - 1,
                format(
                    '. The payment of {} is not known yet, and the others earned ${:,.2f}',
                    count(*) - count(sites.paid_usd), sum(sites.paid_usd)::double
                ),
                null
            )
        ) as detail
    from sites
    inner join {{ ref('events') }} as events on sites.event_id = events.event_id
    inner join {{ ref('calendar') }} as calendar
        on calendar.milestone = 'response_deadline' and sites.event_id = calendar.subject
    group by sites.event_id, sites.rip, events.month, calendar.opens_at, calendar.closes_at, events.starts_at
),

expected as (
    select
        subject,
        rip,
        concat_ws(' ', 'zone', zone, sub_load_pocket) as area,
        {{ whole_sum('expected_kw') }} as expected_kw
    -- A notice that was both typed and announced is there twice.
    from (select distinct subject, rip, zone, sub_load_pocket, program, expected_kw from {{ ref('notice_replies') }})
    where rip is not null
    group by all
),

-- A cancelled call expects nothing, but each of its notices was still to be answered.
notified as (
    select subject, rip from expected
    union
    select notices.subject, responders.rip
    from {{ ref('notices') }} as notices
    inner join {{ ref('event_messages') }} as messages using (event_id, notice, sent_at, source)
    inner join {{ ref('responders') }} as responders
        on
            responders.month = {{ month_of('coalesce(notices.starts_at, notices.sent_at)') }}
            and list_contains(messages.zones, responders.zone)
            and (messages.kind != 'event' or list_contains(messages.programs, responders.responds_as))
            and (messages.kind in ('event', 'tdrp') or responders.program = 'SCR')
            and list_has_any(messages.sub_load_pockets, ['', responders.sub_load_pocket])
    where messages.kind != 'test_2'
),

notices as (
    select
        subject,
        min(sent_at) as sent_at,
        min(reply_by) as reply_by,
        count(replied_at) = count(*) as is_answered
    from {{ ref('notices') }}
    group by subject
),

replies as (
    select
        'reply' as kind,
        subject,
        rip,
        notices.sent_at as opens_at,
        notices.reply_by as due_at,
        notices.sent_at as listed_from,
        {{ whole_sum('if(expected.area is null, 0, expected.expected_kw)') }} / 1000 as mw,
        0 as energy_usd,
        0 as capacity_usd,
        notices.is_answered as is_sent_by_input,
        'Tell NYISO to expect ' || string_agg(
            coalesce(format('{:,.0f} kW', expected.expected_kw::double), 'an amount that is not known')
            || ' in ' || expected.area,
            '; ' order by expected.area
        ) as detail
    from notified
    inner join notices using (subject)
    left join expected using (subject, rip)
    group by subject, rip, notices.sent_at, notices.reply_by, notices.is_answered
)

select * from responses  -- noqa: AM07
union all by name
select * from replies
