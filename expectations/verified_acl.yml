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
      what_to_do: Add the site's readings to inbox/meter/ before verification closes. With no readings at all, its Verified ACL is 0 kW. `ucap export verification_hours` shows the hours.
