name: dbt_tests
meta: {asset: market_quality, subject: name}
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: status, value_set: [pass, success]}
    description: Every dbt test of the market ran and passed
    meta:
      code: market_model_failed
      effect: blocks_awards
      rule: Keys are unique and complete
      what_to_do: Do not rely on this run's auctions. Report this as a bug, with the name.
