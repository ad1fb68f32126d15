name: enrollment_status
meta:
  asset: enrollment_status
  subject: resource_id
  month: month
  capability_period: capability_period
  aggregation_id: aggregation_id
  detail: reasons
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: status, value_set: [accepted]}
    description: No enrollment is rejected or denied
    meta:
      code: resource_rejected
      effect: warn
      where: status != 'pending'
      rule: MST 5.12.11.1; SCR training 2022
      what_to_do: The site is not offered. Correct its row in inbox/enrollments/ before the next enrollment close.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: status, value_set: [accepted]}
    description: No enrollment is waiting for approval
    meta:
      code: resource_pending
      effect: warn
      where: status not in ('rejected', 'denied')
      rule: SCR training 2022
      what_to_do: The site is not offered. Record NYISO's answer with `ucap approve` or `ucap deny` before aggregation management closes.
  - type: expect_column_values_to_be_between
    kwargs: {column: refused_rival_rows, max_value: 0}
    description: No resource has a second claim that NYISO rejected or denied
    meta:
      code: rival_row_unused
      effect: warn
      detail: "'NYISO rejected or denied a row for it from another RIP, or for the other program'"
      rule: What NYISO has said wins
      what_to_do: The row that NYISO turned down is not used, and the site's other enrollment stands. Take that row out of inbox/enrollments/, or set its status to separated.
  - type: expect_column_pair_values_to_be_equal
    kwargs: {column_A: own_status, column_B: nyiso_status}
    description: The status that we work out agrees with NYISO's
    meta:
      code: status_differs
      effect: warn
      where: nyiso_status is not null
      detail: own_reasons
      rule: What NYISO has said wins
      what_to_do: NYISO's status is the one used. Check that the enrollment here is the one in DRIS.
