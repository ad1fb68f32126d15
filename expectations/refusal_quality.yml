name: refusal_quality
meta:
  asset: file_quality
  subject: name
  month: month
  capability_period: capability_period
  aggregation_id: aggregation_id
  detail: detail
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: status, value_set: [loaded]}
    description: No offer could rest on a refused file. One that nobody can place holds every month
    meta:
      code: file_refused
      effect: hold
      waiver: period
      finding_id: coalesce(waiver_id, '')
      where: is_file_refused and is_hold
      rule: UCAP is not published from partial inputs
      what_to_do: Correct the file and save it under the same name, or withdraw it. Deleting it from the inbox lifts no hold.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: status, value_set: [loaded]}
    description: No other file has been refused
    meta:
      code: other_file_refused
      effect: warn
      waiver: period
      finding_id: waiver_id
      where: is_file_refused and not is_hold
      rule: Every file in the inbox is accounted for
      what_to_do: Correct the file and save it under the same name, or withdraw it. Deleting it from the inbox lifts no hold.
  - type: expect_column_values_to_be_between
    kwargs: {column: refused_rows, max_value: 0}
    description: No offer could rest on a refused row. One that nobody can place holds every month
    meta:
      code: row_refused
      effect: hold
      waiver: period
      finding_id: coalesce(confirmation_id, '')
      subject: subject
      where: not is_file_refused and is_hold
      rule: UCAP is not published from partial inputs
      what_to_do: Correct or delete the row, and save the file under the same name. `ucap export refused_rows` lists them all.
  - type: expect_column_values_to_be_between
    kwargs: {column: refused_rows, max_value: 0}
    description: No other row has been refused
    meta:
      code: other_row_refused
      effect: warn
      subject: subject
      where: not is_file_refused and not is_hold
      rule: Nothing is dropped in silence
      what_to_do: Correct the row, and save the file under the same name. Until then the row is not used, and any older row that it would replace still counts.
