name: readiness_quality
meta:
  effect: warn
  subject: subject
  detail: "concat(at_stake, ' at stake by ', strftime(closes_at::timestamp, '%Y-%m-%d %H:%M'), ': ', items)"
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: items_missing, max_value: 0}
    description: Peak hours are in for the next period
    meta:
      code: peak_hours_not_in
      asset: peak_hour_posting
      where: code = 'peak_hours_not_in'
      rule: ICAP Manual 4.12.4.1
      what_to_do: Run `ucap fetch` for the like period's months, or put NYISO's posted hours in inbox/peak_hours/.
  - type: expect_column_values_to_be_between
    kwargs: {column: items_missing, max_value: 0}
    description: Every site has its peak-hour data
    meta:
      code: peak_data_not_in
      asset: enrollment_close
      where: code = 'peak_data_not_in'
      rule: MST 5.12.11.1.1
      what_to_do: Add these sites' peak-hour readings to inbox/meter/, and run before the deadline.
  - type: expect_column_values_to_be_between
    kwargs: {column: items_missing, max_value: 0}
    description: No enrollment is about to be rejected
    meta:
      code: enrollment_to_mend
      asset: enrollment_close
      where: code = 'enrollment_to_mend'
      rule: SCR training 2022
      what_to_do: Correct these sites' rows in inbox/enrollments/. `ucap export acl` gives the reasons.
  - type: expect_column_values_to_be_between
    kwargs: {column: items_missing, max_value: 0}
    description: Every SCR has a row for the new period
    meta:
      code: enrollment_lapses
      asset: enrollment_close
      where: code = 'enrollment_lapses'
      rule: SCR training 2022
      what_to_do: In inbox/enrollments/, give each of these sites a row for the new period, or a row with status separated.
  - type: expect_column_values_to_be_between
    kwargs: {column: items_missing, max_value: 0}
    description: The next month's accreditation factors are in
    meta:
      code: accreditation_not_in
      asset: ucap_publication
      where: code = 'accreditation_not_in'
      rule: NYISO's yearly posting
      what_to_do: Put NYISO's Capacity Accreditation Factors in inbox/parameters/.
  - type: expect_column_values_to_be_between
    kwargs: {column: items_missing, max_value: 0}
    description: No enrollment is still pending
    meta:
      code: approval_not_in
      asset: aggregation_management
      where: code = 'approval_not_in'
      rule: SCR training 2022
      what_to_do: Ask NYISO, and record its answer with `ucap approve` or `ucap deny`.
  - type: expect_column_values_to_be_between
    kwargs: {column: items_missing, max_value: 0}
    description: Every called resource has its readings and CBL
    meta:
      code: response_not_in
      asset: response_deadline
      where: code = 'response_not_in'
      rule: ICAP Manual 4.4.7
      what_to_do: Add the sites' data to inbox/meter/ or inbox/responses/. The event's workbook lists the sites.
  - type: expect_column_values_to_be_between
    kwargs: {column: items_missing, max_value: 0}
    description: No second test is owed
    meta:
      code: second_test_owed
      asset: response_deadline
      where: code = 'second_test_owed'
      rule: ICAP Manual 4.12.4.5
      what_to_do: Warn those sites, and add the second test to inbox/events/ when NYISO calls it.
  - type: expect_column_values_to_be_between
    kwargs: {column: items_missing, max_value: 0}
    description: Verification data is in
    meta:
      code: verification_not_in
      asset: verification_window
      where: code = 'verification_not_in'
      rule: MST 5.12.11.1.2 and 5.12.11.1.5
      what_to_do: Add the period's load to inbox/zone_load/, and these sites' readings to inbox/meter/. `ucap export verification_hours` shows the hours.
