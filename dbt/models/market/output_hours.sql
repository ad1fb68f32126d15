with rated as (
    select distinct
        suppliers.period_no,
        suppliers.supplier_id,
        suppliers.type,
        suppliers.first_month
    from {{ ref('supplier_months') }} as suppliers
    where suppliers.is_rated_by_output or suppliers.type = 'behind_the_meter'
),

barred as (
    select supplier_id, month from {{ given('operating_data', 'supplier_id, month') }}
    where is_ineligible
),

-- The middle three months of the prior like period.
peak_season as (
    select
        rated.*,
        ({{ first_day('rated.first_month') }} - interval 11 month)::timestamptz as starts_at,
        unnest(range(starts_at, starts_at + interval 3 month, to_seconds(3600))) as hour,
        if(rated.period_no % 2 = 0, rules.intermittent_summer_first_hour, rules.intermittent_winter_first_hour)
            as first_hour,
        rules.intermittent_hours
    from rated
    inner join {{ ref('market_rules') }} as rules on rated.first_month = rules.month
    where rated.type = 'intermittent'
),

river_hours as (
    select
        rated.*,
        nyca.hour,
        nyca.period_no as read_in,
        rules.run_of_river_periods
    from rated
    inner join {{ ref('market_rules') }} as rules on rated.first_month = rules.month
    inner join {{ ref('nyca_load') }} as nyca
        on rated.period_no > nyca.period_no and (rated.period_no - nyca.period_no) % 2 = 0
    left join barred on rated.supplier_id = barred.supplier_id and nyca.month = barred.month
    where rated.type = 'run_of_river' and nyca.nyca_rank <= rules.run_of_river_hours
    qualify count(barred.month) over (partition by rated.period_no, rated.supplier_id, nyca.period_no) = 0
),

needs as (
    select period_no, supplier_id, type, hour from peak_season
    anti join barred on peak_season.supplier_id = barred.supplier_id and barred.month = {{ month_of('hour') }}
    where hour(hour) >= first_hour and hour(hour) < first_hour + intermittent_hours
    union all
    select period_no, supplier_id, type, hour from river_hours
    qualify dense_rank() over (partition by period_no, supplier_id order by read_in desc) <= run_of_river_periods
    union all
    -- The summer before the capability year, and the winter before that.
    select rated.period_no, rated.supplier_id, rated.type, nyca.hour
    from rated
    inner join {{ ref('market_rules') }} as rules on rated.first_month = rules.month
    inner join {{ ref('nyca_load') }} as nyca on rated.period_no // 2 * 2 - nyca.period_no in (2, 3)
    where rated.type = 'behind_the_meter'
    qualify
        row_number() over (
            partition by rated.period_no, rated.supplier_id order by nyca.nyca_load_mw desc, nyca.hour asc
        ) <= rules.host_load_peak_hours
)

select
    needs.*,
    readings.mw,
    readings.source
from needs
left join {{ given('supplier_output', 'supplier_id, hour') }} as readings using (supplier_id, hour)
order by needs.period_no, needs.supplier_id, needs.hour
