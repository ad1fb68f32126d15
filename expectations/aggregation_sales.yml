name: aggregation_sales
meta:
  asset: resource_sales
  subject: aggregation_id
  month: month
  aggregation_id: aggregation_id
  detail: report_file
expectations:
  - type: expect_column_pair_values_to_be_equal
    kwargs: {column_A: reported_kw, column_B: sales_kw}
    description: Every partial-sales report adds up to what its aggregation sold
    meta:
      code: partial_sales_differ
      effect: warn
      where: reported_kw is not null
      rule: ICAP Manual 4.12.4.7
      what_to_do: Correct inbox/resource_sales/ or inbox/sales/. Until the two agree, the report is not used to count any site as unsold.
