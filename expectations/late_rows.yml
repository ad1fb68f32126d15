name: late_rows
meta: {asset: file_quality, subject: subject, month: month, detail: detail}
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: late_rows, max_value: 0}
    description: Every row was in time for the deadline that it is meant for
    meta:
      code: row_late
      effect: warn
      rule: Nothing is dropped in silence
      what_to_do: The row does not count for that deadline. If NYISO had the data in time, put the time that you sent it in the row's submitted_at column.
