name: cbl_quality
meta: {asset: cbl, subject: resource_id, month: month}
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: hours_without_baseline, max_value: 0}
    description: Every paid hour has a CBL
    meta:
      code: cbl_missing
      effect: incomplete
      detail: "concat('Event ', event_id, '. Contact NYISO by ', contact_nyiso_by)"
      rule: EDRP Manual 5.2.2 and 5.4.2
      what_to_do: Add the site's readings for the days before the event, or contact NYISO 5 business days before the response deadline. The payment is blank until that deadline, and then the hour is paid $0. `ucap export cbl_days` shows why days were dropped.
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: cbl_tolerance_kw, column_B: cbl_difference_kw, or_equal: true}
    description: A reported CBL agrees with ours
    meta:
      code: cbl_differs
      effect: warn
      observed: cbl_difference_kw
      where: has_both_cbls
      detail: "'Event ' || event_id"
      rule: EDRP Manual 5.2.2
      what_to_do: The payment uses the CBL in inbox/responses/, not ours. Compare the two in `ucap export cbl`, and correct the response if its CBL is wrong.
