name: supplier_checks
meta: {asset: supplier_checks, subject: supplier_id, month: month, effect: warn}
expectations:
  - type: expect_column_values_to_be_null
    kwargs: {column: lacks}
    description: Every supplier has what its UCAP needs
    meta:
      code: supplier_not_rated
      observed: lacks is null
      limit_text: "true"
      effect: blocks_awards
      detail: "'It lacks ' || lacks"
      rule: MST 5.12.6
      what_to_do: >-
        Add what it lacks, or mark it retired. With no test, forecast or import limit it sells nothing, so prices may
        be too high. Otherwise its UCAP is unknown, and no auction in which it takes part is cleared.
  - type: expect_column_values_to_be_between
    kwargs: {column: months_missing, max_value: 0}
    description: Every month that an EFORd rests on has operating data
    meta:
      code: operating_data_missing
      month: "null"
      capability_period: capability_period
      detail: missing_months
      rule: 2003 ICAP Manual 4.6.1
      what_to_do: Those months count as forced out. Add them to inbox/operating_data/.
  - type: expect_column_values_to_be_between
    kwargs: {column: hours_missing, max_value: 0}
    description: Every hour that rates a supplier has a reading
    meta:
      code: supplier_output_missing
      month: "null"
      capability_period: capability_period
      rule: MST 5.12.6.2
      what_to_do: A missing hour of output counts as 0 MW, and a period with no zone load is left out. Add them.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_tested_in_window, value_set: [true]}
    description: Every DMNC test in use is from its season's test period
    meta:
      code: dmnc_out_of_period
      month: "null"
      capability_period: capability_period
      detail: "'Tested on ' || tested_on"
      rule: 2003 ICAP Manual 4.2
      what_to_do: It is used all the same. Add the test that verifies it when there is one.
  - type: expect_column_values_to_be_between
    kwargs: {column: shortfall_mw, max_value: 0}
    description: No supplier has sold more than it is qualified for
    meta:
      code: supplier_shortfall
      where: shortfall_mw is not null
      rule: 2003 ICAP Manual 5.8
      what_to_do: It is billed for the difference at the spot price. Check its sales and certifications.
