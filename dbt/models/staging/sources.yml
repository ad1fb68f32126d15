sources:
  - name: inbox
    description: Every row ever taken in, by kind. docs/inputs.md describes the columns.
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
  - name: store
    description: The ledger.
    schema: inputs
    tables:
      - name: files
      - name: decisions
