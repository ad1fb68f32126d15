name: loss_factor_quality
meta:
  asset: resource_ucap
  subject: "concat(transmission_owner, ' ', voltage_level)"
  month: month
  capability_period: capability_period
  aggregation_id: aggregation_id
  detail: loss_factor_source
expectations:
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: loss_factor_max_fraction, column_B: loss_factor, or_equal: true}
    description: No loss factor is above 0.2
    meta:
      code: loss_factor_too_high
      effect: hold
      observed: loss_factor
      rule: assumption
      what_to_do: Correct the loss factor in inbox/loss_factors/. A loss of 0.9% is written 0.009. If the factor is right, raise loss_factor_max_fraction in inbox/parameters/.
