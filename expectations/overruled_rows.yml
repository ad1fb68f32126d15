name: overruled_rows
meta: {asset: file_quality, subject: subject, month: month, detail: detail}
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: overruled_rows, max_value: 0}
    description: No two files give different values for the same key
    meta:
      code: row_overruled
      effect: warn
      rule: Nothing is dropped in silence
      what_to_do: The later row is used. Check that it is the right one. Then delete the earlier row from its file, or withdraw that file.
