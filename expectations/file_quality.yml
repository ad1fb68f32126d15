name: file_quality
meta: {asset: file_quality, subject: name}
expectations:
  - type: expect_column_pair_values_to_be_equal
    kwargs: {column_A: rows_accounted_for, column_B: rows_read}
    description: Rows read equal rows loaded plus rows set aside
    meta:
      code: rows_unaccounted_for
      effect: hold_all
      where: status = 'loaded'
      rule: Totals must reconcile
      what_to_do: Report this as a bug, with the file.
  - type: expect_column_pair_values_to_be_equal
    kwargs: {column_A: rows_found, column_B: rows_stored}
    description: The store still has every row that the ledger lists
    meta:
      code: stored_rows_differ
      effect: hold_all
      where: status = 'loaded'
      rule: Totals must reconcile
      what_to_do: Restore store/ from a backup.
  - type: expect_column_values_to_be_between
    kwargs: {column: note_count, max_value: 0}
    description: Files were read without remarks
    meta:
      code: file_note
      effect: warn
      where: is_current and status = 'loaded'
      waiver: period
      detail: notes
      rule: Every file in the inbox is accounted for
      what_to_do: The file is in use, and `ucap check` shows how it was read. If the remark needs no action, `ucap waive` dismisses it.
  - type: expect_column_values_to_be_null
    kwargs: {column: change}
    description: Stored files that were read again came out as before
    meta:
      code: file_read_differently
      observed: change is null
      limit_text: "true"
      effect: warn
      detail: concat_ws('. ', change, problem, 'It arrived at ' || strftime(arrived_at, '%Y-%m-%d %H:%M'))
      rule: Nothing is dropped in silence
      what_to_do: The file's rows are used as they read now. `ucap check` shows the rows, and `ucap diff` shows any change to an offer.
