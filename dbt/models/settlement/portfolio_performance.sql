with shown as (
    select
        month,
        rip,
        zone,
        {% for name, basis in [('best_hour', 'best hour'), ('second_test', 'second test'), ('left_out', 'left out')] %}
            coalesce(sum(ucap_kw order by resource_id) filter (where basis = '{{ basis }}'), 0) as {{ name }}_kw,
        {% endfor %}
        any_value(best_hour) as best_hour
    from {{ ref('portfolio_hours') }}
    group by all
),

unknown_credits as (
    select month, rip, zone, min(unknown_because) as cause from {{ ref('portfolio_credits') }}
    group by all
),

sold as (
    select
        month,
        rip,
        zone,
        period_no,
        {{ whole_sum('sold_kw') }} as sold_kw,
        sum(least(known_charged_kw, sold_kw) order by aggregation_id) as charged_kw,
        min(first_cause) filter (where sold_kw is distinct from 0) as cause
    from {{ ref('aggregation_positions') }}
    group by all
),

periods as (
    select
        months.period_no,
        max(months.verification_closes_at) <= as_of() as is_verified,
        is_verified and coalesce(max(events.response_closes_at) < as_of(), true) as is_final
    from {{ ref('auction_months') }} as months
    left join {{ ref('events') }} as events on months.month = events.month
    group by months.period_no
),

-- Once the zone has had its second test, a RIP with no hour of its own has shown nothing.
tested as (
    select distinct
        period_no,
        unnest(zones) as zone
    from {{ ref('events') }}
    where kind = 'test_2'
),

untested as (
    select
        positions.month,
        positions.rip,
        positions.zone,
        min(resource_id) || ' owes a second test that is not on record. Add it to inbox/events/' as cause
    from {{ ref('second_test_duties') }} as duties
    inner join {{ ref('resource_positions') }} as positions using (capability_period, resource_id)
    where duties.event_id is null and duties.called_because = 'not called to the first test'
    group by all
),

-- Every unknown credit or other charge is taken at its least, 0. If nothing is short even so, nothing rests on it.
at_most as (
    select
        month,
        rip,
        zone,
        sold.sold_kw,
        sold.charged_kw + coalesce(shown.left_out_kw, 0) as excluded_kw,
        shown.best_hour,
        coalesce(shown.best_hour_kw, 0) as best_hour_kw,
        coalesce(shown.second_test_kw, 0) as second_test_kw,
        {{ exact('sold.sold_kw - excluded_kw - coalesce(shown.best_hour_kw + shown.second_test_kw, 0)') }} as most_kw,
        shown.best_hour is not null or tested.zone is not null as has_test,
        coalesce(most_kw > 0, true) and (not has_test or untested.month is not null) as lacks_test,
        case
            when most_kw <= 0 then null
            when has_test then coalesce(unknown_credits.cause, sold.cause, if(periods.is_final, untested.cause, null))
            when periods.is_verified
                then coalesce(
                        untested.cause,
                        concat('No test or event is on record for ', rip, ' in zone ', zone)
                        || '. Add it to inbox/events/'
                    )
        end as unknown_because,
        periods.is_final
    from sold
    left join shown using (month, rip, zone)
    left join unknown_credits using (month, rip, zone)
    left join untested using (month, rip, zone)
    left join tested using (period_no, zone)
    inner join periods using (period_no)
    where sold.sold_kw is distinct from 0
)

select
    * exclude (most_kw, has_test),
    case
        when most_kw <= 0 then 0
        when has_test and unknown_because is null then most_kw
    end as shortfall_kw
from at_most
order by month, rip, zone
