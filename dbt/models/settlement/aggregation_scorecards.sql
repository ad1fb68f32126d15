-- Next year's members are not known, so those of the event's month stand in for them.
-- A call counts in the like period of next year, and in the period that follows that one.
with
{% for period, periods_later in [('like', 2), ('following', 3)] %}
    {{ period }}_members as (
        select
            month,
            aggregation_id,
            resource_id,
            period_no + {{ periods_later }} as period_no,
            true as has_history
        from {{ ref('accepted_scrs') }}
        semi join {{ ref('events') }} using (month)
    ),

    {{ period }}_hours as (
        {{ aggregation_hours(period ~ '_members') }}
    ),

    {{ period }}_counted as (
        select
            called.event_id,
            called.month,
            called.aggregation_id,
            hours.hour,
            hours.adjusted_factor,
            hours.event_id = called.event_id as is_this_call
        from (
            select distinct event_id, month, aggregation_id
            from {{ period }}_hours
            semi join {{ ref('events') }} using (event_id, month)
        ) as called
        inner join {{ period }}_hours as hours
            on called.month = hours.month and called.aggregation_id = hours.aggregation_id
        where hours.is_counted
    ),

    {{ period }}_losses as (
        {{ factor_lost(period ~ '_counted', 'event_id, aggregation_id') }}
    ),
{% endfor %}

factors as (
    {{ factors_with_and_without('like_counted', 'event_id, month, aggregation_id') }}
),

sizes as (
    select
        month,
        aggregation_id,
        any_value(locality) as locality,
        {{ whole_sum('icap_kw') }} as icap_kw
    from {{ ref('resource_ucap') }}
    group by month, aggregation_id
),

worth as (
    {{ icap_worth() }}
)

select
    factors.event_id,
    factors.aggregation_id,
    aggregations.rip,
    factors.factor_without,
    factors.factor_with,
    factors.factor_change,
    sizes.icap_kw,
    like_losses.factor_lost as like_factor_lost,
    following_losses.factor_lost as following_factor_lost,
    {{ miss_usd() }} as miss_usd
from factors
inner join {{ ref('aggregations') }} as aggregations using (month, aggregation_id)
inner join like_losses using (event_id, aggregation_id)
inner join following_losses using (event_id, aggregation_id)
left join sizes using (month, aggregation_id)
left join worth on factors.month = worth.month and sizes.locality = worth.locality
order by factors.event_id, factors.aggregation_id
