with incidents as (
    select * replace (coalesce(ends_at, greatest(as_of(), starts_at + interval 1 second)) as ends_at)
    from {{ given('market_incidents', 'subject, kind, starts_at') }}
),

days as (
    select
        *,
        unnest(range(starts_at::date, (ends_at - interval 1 microsecond)::date + 1, interval 1 day))::date as day
    from incidents
),

priced as (
    select
        days.*,
        {{ month_of('days.day') }} as month,
        days.day - days.starts_at::date + 1 as day_no,
        date_diff(
            'second', greatest(days.starts_at, days.day::timestamptz), least(days.ends_at, (days.day + 1)::timestamptz)
        ) / 3600 as hours,
        if(days.kind = 'late_switching_data', days.subject, suppliers.party) as party,
        suppliers.icap_mw,
        months.hours as month_hours,
        day(months.last_day) as month_days,
        spot.price_usd_per_kw_month as spot_usd_per_kw_month,
        rules.supplier_deficiency_multiplier * spot_usd_per_kw_month * 1000 as deficiency_usd_per_mw,
        rules.* exclude (month)
    from days
    left join {{ ref('market_months') }} as months on months.month = {{ month_of('days.day') }}
    left join {{ ref('market_rules') }} as rules on months.month = rules.month
    left join {{ ref('supplier_ucap') }} as suppliers
        on months.month = suppliers.month and days.subject = suppliers.supplier_id
    left join {{ ref('spot_results') }} as spot
        on months.month = spot.month and spot.locality = if(suppliers.is_import, 'NYCA', suppliers.area)
),

by_day as (
    select
        *,
        if(icap_mw is null, null, greatest(late_usd_per_day, late_usd_per_mw_day * icap_mw)) as late_usd,
        (day_no >= late_first_day)::integer * if(day_no >= late_higher_day, late_higher_multiplier, 1) as late_times,
        row_number() over (partition by subject, kind, day order by mw desc, starts_at asc) = 1 as is_worst_of_day,
        day = min(day) over (partition by subject, kind, starts_at, month) as is_first_of_month,
        case kind
            when 'late_information' then late_times * late_usd
            when 'late_outage_data' then (day_no >= late_outage_first_day)::integer * late_usd
            when 'late_switching_data' then late_times * late_owner_usd_per_day
            when 'not_bidding' then is_worst_of_day::integer * deficiency_usd_per_mw * mw / month_days
            when 'curtailment' then mw * hours * greatest(lbmp, 0)
            when 'undelivered_energy' then deficiency_usd_per_mw * mw * hours / month_hours
            when 'sre_call'
                then deficiency_usd_per_mw * mw * hours / sum(hours) over (partition by subject, kind, month)
            when 'deficiency' then is_first_of_month::integer * deficiency_usd_per_mw * mw
        end as day_usd
    from priced
)

select
    month,
    party,
    subject,
    kind,
    starts_at,
    mw,
    spot_usd_per_kw_month,
    kind not in ('undelivered_energy', 'sre_call', 'deficiency') as is_sanction,
    source,
    count(*) as days,
    sum(hours) as hours,
    max(ends_at) as charged_until,
    {{ usd(whole_sum('day_usd')) }} as charge_usd
from by_day
group by all
order by month, subject, kind, starts_at
