models:
  - name: stg_adjustments
    description: >-
      Every row of every version of the adjustments files, with when it arrived and when it was replaced.

  - name: stg_aggregation_moves
    description: >-
      Every row of every version of the aggregation_moves files, with when it arrived and when it was replaced.

  - name: stg_calendar
    description: >-
      Every row of every version of the calendar files, with when it arrived and when it was replaced.

  - name: stg_enrollments
    description: >-
      Every row of every version of the enrollments files, with when it arrived and when it was replaced.

  - name: stg_events
    description: >-
      Every row of every version of the events files, with when it arrived and when it was replaced.

  - name: stg_holidays
    description: >-
      Every row of every version of the holidays files, with when it arrived and when it was replaced.

  - name: stg_load_changes
    description: >-
      Every row of every version of the load_changes files, with when it arrived and when it was replaced.

  - name: stg_loss_factors
    description: >-
      Every row of every version of the loss_factors files, with when it arrived and when it was replaced.

  - name: stg_meter
    description: >-
      Every hour of every version of the meter files, to export. Models pick their hours first, with meter_rows_in.

  - name: stg_meter_days
    description: >-
      Every day of every version of the meter files, with when it arrived and when it was replaced, but for the
      readings that are set aside.

  - name: stg_parameters
    description: >-
      Every row of every version of the parameters files, with when it arrived and when it was replaced.

  - name: stg_peak_hours
    description: >-
      Every row of every version of the peak_hours files, with when it arrived and when it was replaced.

  - name: stg_posted_factors
    description: >-
      Every row of every version of the posted_factors files, with when it arrived and when it was replaced.

  - name: stg_resource_sales
    description: >-
      Every row of every version of the resource_sales files, with when it arrived and when it was replaced.

  - name: stg_responses
    description: >-
      Every row of every version of the responses files, with when it arrived and when it was replaced.

  - name: stg_sales
    description: >-
      Every row of every version of the sales files, with when it arrived and when it was replaced.

  - name: stg_strike_prices
    description: >-
      Every row of every version of the strike_prices files, with when it arrived and when it was replaced.

  - name: stg_zone_load
    description: >-
      Every row of every version of the zone_load files, with when it arrived and when it was replaced.

  - name: stg_lbmp
    description: >-
      Every row of every version of the lbmp files, with when it arrived and when it was replaced.

  - name: stg_customer_terms
    description: >-
      Every row of every version of the customer_terms files, with when it arrived and when it was replaced.

  - name: stg_day_ahead_schedules
    description: >-
      Every row of every version of the day_ahead_schedules files, with when it arrived and when it was replaced.

  - name: stg_price_forecasts
    description: >-
      Every row of every version of the price_forecasts files, with when it arrived and when it was replaced.

  - name: stg_auction_prices
    description: >-
      Every row of every version of the auction_prices files, with when it arrived and when it was replaced.

  - name: stg_notices
    description: >-
      Every row of every version of the notices files, with when it arrived and when it was replaced.

  - name: stg_peak_generation
    description: >-
      Every row of every version of the peak_generation files, with when it arrived and when it was replaced.

  - name: stg_contacts
    description: >-
      Every row of every version of the contacts files. Of an Apprise address, which may hold a secret, it has only the scheme.

  - name: stg_outages
    description: >-
      Every row of every version of the outages files, with when it arrived and when it was replaced.

  - name: stg_invoices
    description: >-
      Every row of every version of the invoices files, with when it arrived and when it was replaced.
