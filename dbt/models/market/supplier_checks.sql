select
    month,
    supplier_id,
    months.capability_period,
    positions.lacks,
    coalesce(len(ratings.missing_months), 0) as months_missing,
    array_to_string(ratings.missing_months, ' ') as missing_months,
    coalesce(ratings.hours_needed - coalesce(ratings.hours_read, 0), 0)
    * (ratings.host_load_mw is null or ratings.is_rated_by_output)::integer as hours_missing,
    ratings.tested_on,
    coalesce(
        (months.period_no - {{ period_no('ratings.tested_on') }}) % 2 = 0
        and {{ is_in_test_period('ratings.tested_on') }},
        true
    ) as is_tested_in_window,
    positions.shortfall_mw
from {{ ref('supplier_positions') }} as positions
inner join {{ ref('market_months') }} as months using (month)
left join {{ ref('supplier_ratings') }} as ratings using (month, supplier_id)
