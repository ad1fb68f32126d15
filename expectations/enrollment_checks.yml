name: enrollment_checks
meta: {asset: enrollment_status, subject: resource_id, month: month}
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: resources_on_account, max_value: 1}
    description: Each account belongs to one resource
    meta:
      code: shared_account
      effect: warn
      rule: assumption
      what_to_do: Readings and adjustments that name only this account count for each of its resources. Name the resource in them.
