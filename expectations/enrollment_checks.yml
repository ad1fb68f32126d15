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
      what_to_do: Several sites have this account number, so a reading or adjustment that gives only the account counts for each of them. Add a resource_id to those rows.
