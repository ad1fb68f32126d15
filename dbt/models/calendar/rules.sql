pivot (
    select month, name, value from {{ ref('rules_in_force') }} where locality is null
) on name using any_value(value) group by month
