name: factor_quality
meta:
  asset: applied_factors
  effect: warn
  subject: aggregation_id
  month: month
  capability_period: capability_period
  aggregation_id: aggregation_id
  detail: "'For ' || resources"
expectations:
  - type: expect_column_values_to_not_be_in_set
    kwargs: {column: basis, value_set: [no factor, history not on record]}
    description: No offer that could still be sold has a factor of 1 for want of any, or one that leaves out a member whose history is not on record
    meta:
      code: factor_missing
      effect: hold
      waiver: period
      where: could_be_sold
      rule: ICAP Manual 4.12.2.1
      what_to_do: The offer uses a guessed factor, and may be too high. Put the factors that DRIS shows in inbox/posted_factors/, or add the earlier periods' enrollments, tests and events.
  - type: expect_column_values_to_not_be_in_set
    kwargs: {column: basis, value_set: [no factor, history not on record]}
    description: No earlier offer has a factor of 1 for want of any, or one that leaves out a member whose history is not on record
    meta:
      code: factor_assumed
      where: not could_be_sold
      rule: ICAP Manual 4.12.2.1
      what_to_do: The offer may be too high. Put NYISO's factors in inbox/posted_factors/, or add the earlier periods' enrollments, tests and events.
  - type: expect_column_values_to_not_be_in_set
    kwargs: {column: basis, value_set: [history assumed]}
    description: It is known which members a posted aggregation factor is for
    meta:
      code: history_assumed
      rule: assumption
      what_to_do: The posted aggregation factor was applied to all its members. Fill in has_history on each site's enrollment, with false for a new SCR.
