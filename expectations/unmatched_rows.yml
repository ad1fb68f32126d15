name: unmatched_rows
meta: {asset: file_quality, subject: subject, month: month, detail: detail}
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: unmatched_rows, max_value: 0}
    description: Every row names something that is known
    meta:
      code: row_unmatched
      effect: warn
      rule: Nothing is dropped in silence
      what_to_do: The row is kept, and has no effect. Check its IDs and dates for a typo, or for lost leading zeros.
