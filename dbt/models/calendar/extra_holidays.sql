select distinct
    holidays.date,
    unnest(coalesce(holidays.applies_to, ['baselines', 'business_days'])) as applies_to
from {{ ref('stg_holidays') }} as holidays
where {{ is_visible('holidays') }}
