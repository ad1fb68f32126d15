{% set names = [
    'auction_step_kw', 'eford_windows', 'eford_window_months', 'eford_lag_months', 'energy_limited_hours',
    'intermittent_summer_first_hour', 'intermittent_winter_first_hour', 'intermittent_hours', 'run_of_river_hours',
    'run_of_river_periods', 'host_load_peak_hours', 'host_load_hours', 'cris_conversion_mw', 'cris_max_years',
    'supplier_deficiency_multiplier', 'late_first_day', 'late_outage_first_day', 'late_higher_day',
    'late_higher_multiplier', 'late_usd_per_day', 'late_usd_per_mw_day', 'late_owner_usd_per_day',
    'demand_curve_uses_eford', 'uprate_lead_months'
] %}

with in_force as (
    {{ rules_for(ref('market_months')) }}
)

select
    {% for name in names %}
        max(value) filter (where name = '{{ name }}') as {{ name }},
    {% endfor %}
    month
from in_force
group by month
