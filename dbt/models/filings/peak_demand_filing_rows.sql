with enrolled as (
    select
        accepted.*,
        months.first_day,
        months.last_day
    from {{ ref('accepted_scrs') }} as accepted
    inner join {{ ref('auction_months') }} as months on accepted.month = months.month
),

peaks as (
    select
        month,
        resource_id,
        max(highest_kw) as peak_kw,
        arg_max(day, (highest_kw, -epoch(day))) as peak_day,
        count(*) filter (where is_whole_day) as whole_days
    from {{ ref('daily_peak_load') }}
    group by all
),

doubted as (
    select
        enrolled.month,
        enrolled.resource_id,
        min(refused.cause) as cause
    from enrolled
    inner join {{ ref('filing_refusals') }} as refused
        on {{ may_be_of('refused', 'enrolled') }}
            and coalesce(refused.first_day between enrolled.first_day and enrolled.last_day, true)
    where refused.kind = 'meter'
    group by all
),

judged as (
    select
        enrolled.*,
        peaks.peak_kw,
        peaks.peak_day,
        day(enrolled.last_day) - coalesce(peaks.whole_days, 0) as short_days,
        case
            when enrolled.last_day >= as_of()::date then month || ' has not ended'
            when short_days > 0
                then concat(short_days, ' days of ', month, ' lack readings. Add them to inbox/meter/')
            else doubted.cause
        end as problem
    from enrolled
    left join peaks using (month, resource_id)
    left join doubted using (month, resource_id)
)

select
    capability_period as subject,
    rip,
    resource_id,
    problem is null as is_filed,
    problem,
    null::varchar as note,
    resource_name,
    account_number,
    zone,
    aggregation_id,
    month,
    peak_day,
    peak_kw
from judged
