select periods.capability_period as subject, zone, zone_rank, nyca_rank, hour, nyca_load_mw, basis
from {{ ref('peak_hours') }} as hours
inner join (select distinct capability_period, period_no from {{ ref('auction_months') }}) as periods
    on hours.period_no + 2 = periods.period_no
order by zone, zone_rank
