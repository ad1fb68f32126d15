name: estimated_readings
meta: {asset: meter_quality, subject: resource_id, capability_period: capability_period, detail: detail}
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: estimated_hours, max_value: 0}
    description: No reading of a peak, verification or event hour is an estimate
    meta:
      code: reading_estimated
      effect: warn
      rule: assumption
      what_to_do: The estimate is used. Ask the meter authority for the actual reading.
