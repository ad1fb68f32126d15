name: market_bills
meta: {asset: market_bills, subject: party, month: month}
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_complete, value_set: [true]}
    description: Every line of a bill has an amount
    meta:
      code: market_bill_incomplete
      effect: warn
      rule: A missing amount is never $0
      what_to_do: Its month has no spot price, or an incident names no supplier. See `ucap export market_bill_lines`.
