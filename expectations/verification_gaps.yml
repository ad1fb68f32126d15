name: verification_gaps
meta: {asset: verified_acl, subject: resource_id, capability_period: capability_period, detail: "concat(cause, '. ', remedy)"}
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: has_peak_hours, value_set: [true]}
    description: A closed verification had its peak hours to rest on
    meta:
      code: verification_hours_unknown
      effect: warn
      waiver: period
      finding_id: finding_id
      rule: MST 5.12.11.1.2 and 5.12.11.1.5
      what_to_do: Until you add the peak hours, the factors and charges that use this Verified ACL are unknown. If you waive this, the site is verified on the hours that are known; with none, the enrolled value stands.
  - type: expect_column_values_to_be_between
    kwargs: {column: missing_readings, max_value: 0}
    description: A closed verification that has any readings has them all
    meta:
      code: verification_incomplete
      where: has_peak_hours
      observed: missing_readings = 0
      limit_text: "true"
      effect: warn
      waiver: period
      finding_id: finding_id
      rule: MST 5.12.11.1.2 and 5.12.11.1.5
      what_to_do: Until you add the readings, the factors and charges that use this Verified ACL are unknown. If you waive this, each missing hour counts as 0 kW.
