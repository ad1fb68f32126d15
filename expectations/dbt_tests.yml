name: dbt_tests
meta: {asset: gate, subject: name}
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: status, value_set: [pass, success]}
    description: Every dbt test on the way to UCAP ran and passed
    meta:
      code: dbt_test_failed
      effect: hold_all
      where: feeds_ucap
      rule: Keys are unique and complete
      what_to_do: Report this as a bug, with the name of the test.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: status, value_set: [pass, success]}
    description: Every other dbt model and test ran and passed
    meta:
      code: later_model_failed
      effect: warn
      where: not feeds_ucap
      rule: Nothing after UCAP can hold it
      what_to_do: Do not rely on this run's statements. Report this as a bug, with the name.
