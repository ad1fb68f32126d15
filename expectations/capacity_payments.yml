name: capacity_payments
meta: {asset: capacity_payments, subject: aggregation_id, month: month, detail: source}
expectations:
  - type: expect_column_values_to_not_be_null
    kwargs: {column: rip}
    description: Every sale is of an enrolled aggregation
    meta:
      code: sale_without_aggregation
      effect: warn
      rule: assumption
      what_to_do: The sale is on no statement. Check its aggregation_id and month in inbox/sales/.
