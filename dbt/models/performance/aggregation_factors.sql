with offered as (
    select distinct
        month,
        aggregation_id,
        capability_period
    from {{ ref('accepted_scrs') }}
),

computed as (
    select
        offered.*,
        {{ mean_factor('hours', 'adjusted_factor') }} as computed_factor,
        count(hours.hour) as counted_hours
    from offered
    left join {{ ref('aggregation_factor_hours') }} as hours
        on offered.month = hours.month and offered.aggregation_id = hours.aggregation_id and hours.is_counted
    group by all
),

with_posted as (
    select
        *,
        {{ posted_factor('aggregation', 'computed', 'aggregation_id', 'computed.month') }} as posted_factor
    from computed
)

select
    month,
    aggregation_id,
    computed_factor,
    counted_hours,
    posted_factor,
    coalesce(posted_factor, computed_factor) as factor
from with_posted
order by month, aggregation_id
