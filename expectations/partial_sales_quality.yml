name: partial_sales_quality
meta:
  asset: resource_sales
  subject: resource_id
  month: month
  aggregation_id: aggregation_id
  detail: detail
expectations:
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: ucap_kw, column_B: reported_kw, or_equal: true}
    description: No partial-sales report gives a member more than its UCAP
    meta:
      code: partial_sale_above_ucap
      effect: warn
      rule: ICAP Manual 4.12.4.7
      what_to_do: Correct inbox/resource_sales/. `ucap filing partial-sales` proposes a report that fits.
