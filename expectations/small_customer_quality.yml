name: small_customer_quality
meta: {asset: enrollment_status, subject: "'small customer aggregations'", month: month}
expectations:
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: small_customer_scr_max_kw, column_B: declared_kw, or_equal: true}
    description: Small customer aggregations in the SCR program total at most 100 MW
    meta:
      code: small_customers_over_limit
      effect: warn
      observed: declared_kw
      rule: ICAP Manual 4.12.2
      what_to_do: The limit is statewide, and NYISO decides whose enrollment gives way. Ask NYISO before you offer.
