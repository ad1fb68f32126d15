name: verified_acl
meta: {asset: verified_acl, subject: resource_id, capability_period: capability_period}
expectations:
  - type: expect_column_pair_values_to_be_equal
    kwargs: {column_A: hours_reported, column_B: hours_to_report}
    description: Every verification hour has a meter reading
    meta:
      code: verification_reading_missing
      effect: warn
      rule: MST 5.12.11.1.2 and 5.12.11.1.5
      what_to_do: A missing hour counts as 0 kW. Add the readings before verification closes; `ucap export verification_hours` shows them.
  - type: expect_column_values_to_be_between
    kwargs: {column: hours_to_report, min_value: 1}
    description: A closed verification had peak hours to rest on
    meta:
      code: verification_hours_unknown
      effect: warn
      where: is_final
      rule: MST 5.12.11.1.2 and 5.12.11.1.5
      what_to_do: The enrolled value stands. Unless the meter came after the last peak hour, supply the period's zone load or peak hours.
