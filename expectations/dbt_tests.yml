name: dbt_tests
meta: {asset: gate, subject: name}
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: status, value_set: [pass]}
    description: Every dbt test ran and passed
    meta:
      code: dbt_test_failed
      effect: hold_all
      rule: Keys are unique and complete
      what_to_do: Report this as a bug, with the name of the test.
