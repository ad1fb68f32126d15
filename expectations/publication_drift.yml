name: publication_drift
meta: {asset: gate, subject: month, month: month}
expectations:
  - type: expect_column_pair_values_to_be_equal
    kwargs: {column_A: result, column_B: published_result}
    description: A certified month still gives the result that was published
    meta:
      code: changed_after_certification
      effect: warn
      detail: "'Version ' || version || ' stands'"
      rule: A month is not published again by itself once certification has closed
      what_to_do: If the new result is the right one, publish it with `ucap restate MONTH`.
