sources:
  - name: inbox
    description: Every row ever taken in, by kind. docs/reference/inputs.md describes the columns.
    schema: inputs
    tables:
      - name: adjustments
      - name: aggregation_moves
      - name: auction_prices
      - name: calendar
      - name: day_ahead_schedules
      - name: enrollments
      - name: events
      - name: holidays
      - name: lbmp
      - name: load_changes
      - name: loss_factors
      - name: meter
      - name: meter_days
        description: The rows of meter, counted and with their highest kW, by New York day.
        config: {meta: {dagster: {asset_key: [inbox, meter]}}}
      - name: notices
      - name: parameters
      - name: peak_generation
      - name: peak_hours
      - name: posted_factors
      - name: resource_sales
      - name: responses
      - name: sales
      - name: strike_prices
      - name: zone_load
      - name: certifications
      - name: control_area_forecasts
      - name: cris_requests
      - name: customer_switches
      - name: customers
      - name: districts
      - name: dmnc_tests
      - name: import_limits
      - name: import_requests
      - name: localities
      - name: market_bids
      - name: market_incidents
      - name: market_offers
      - name: mitigation
      - name: nypa_sales
      - name: operating_data
      - name: supplier_output
      - name: suppliers
  - name: store
    description: The ledger.
    schema: inputs
    tables:
      - name: files
      - name: rows
        description: The key and the values of each row of every kind but meter and the market's, as hashes.
        config: {meta: {dagster: {asset_key: [store, files]}}}
      - name: decisions
