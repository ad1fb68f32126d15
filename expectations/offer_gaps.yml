name: offer_gaps
meta:
  asset: applied_factors
  subject: resource_id
  month: month
  capability_period: capability_period
  aggregation_id: aggregation_id
expectations:
  - type: expect_column_values_to_not_be_in_set
    kwargs: {column: factor_basis, value_set: [aggregation, rip, program]}
    description: No computed performance factor rests on a gap in an earlier period
    meta:
      code: factor_unknown
      effect: hold
      waiver: period
      finding_id: finding_id
      detail: "concat('The ', replace(factor_basis, 'rip', 'RIP'), ' factor rests on this. ', cause, '. ', remedy)"
      rule: A figure that rests on an unknown one is unknown
      what_to_do: Supply the missing data, or put the factor that NYISO posted in inbox/posted_factors/.
