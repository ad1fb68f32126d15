name: generator_quality
meta:
  asset: generator_quality
  subject: resource_id
  month: month
  capability_period: capability_period
  aggregation_id: aggregation_id
  detail: detail
expectations:
  - type: expect_column_values_to_not_be_in_set
    kwargs: {column: problem, value_set: [peak_generation_unreported]}
    description: Subscribed generation has a report of its output at last summer's peak
    meta:
      code: peak_generation_unreported
      effect: warn
      rule: ICAP Manual 4.12.4.4
      what_to_do: Add what was reported to inbox/peak_generation/, with 0 kW if the generator did not run. Generation that ran at the peak and was not reported is ineligible, so take it out of subscribed_generation_kw.
  - type: expect_column_values_to_not_be_in_set
    kwargs: {column: problem, value_set: [generator_above_acl]}
    description: No type G resource's output in a call is above its ACL
    meta:
      code: generator_above_acl
      effect: warn
      rule: ICAP Manual 4.12.2
      what_to_do: The output counts in full here, but NYISO may not credit what the site exported. Check the generator's readings and the ACL.
  - type: expect_column_values_to_not_be_in_set
    kwargs: {column: problem, value_set: [generator_normally_runs]}
    description: No type G resource's generator runs on ordinary days
    meta:
      code: generator_normally_runs
      effect: warn
      rule: ICAP Manual 4.12.2 and 4.12.4.4
      what_to_do: The output counts in full here, but only what the generator can add to its usual output is eligible. Check subscribed_generation_kw, or enroll the site as type B.
