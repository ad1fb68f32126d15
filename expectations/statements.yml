name: statements
meta: {asset: statements, subject: rip, month: month, detail: incomplete_because}
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_complete, value_set: [true]}
    description: Every statement is complete
    meta:
      code: statement_incomplete
      effect: warn
      rule: A missing amount is never $0
      what_to_do: The total is blank, because one of its lines is unknown. The month's other findings in `ucap export findings` say what to add.
