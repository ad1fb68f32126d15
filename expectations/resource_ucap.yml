name: resource_ucap
meta:
  asset: resource_ucap
  subject: resource_id
  month: month
  capability_period: capability_period
  aggregation_id: aggregation_id
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: loss_factor, min_value: 0, max_value: 1}
    description: Every resource has a loss factor
    meta:
      code: loss_factor_missing
      effect: hold
      subject: "concat(transmission_owner, ' ', voltage_level)"
      rule: ICAP Manual 4.12.2.1
      what_to_do: Add a row for this transmission owner and voltage level to inbox/loss_factors/.
  - type: expect_column_values_to_be_between
    kwargs: {column: accreditation_factor, min_value: 0, max_value: 1}
    description: Every locality has an accreditation factor from 0 to 1
    meta:
      code: accreditation_factor_missing
      effect: hold
      subject: locality
      rule: SCR training 2022; NYISO's yearly posting from May 2024
      what_to_do: Put this capability year's Capacity Accreditation Factor in inbox/parameters/, named accreditation_factor. Take it from NYISO's row for SCRs, not the 4-hour row.
  - type: expect_column_values_to_be_between
    kwargs: {column: factor, min_value: 0, max_value: 1}
    description: Every applied performance factor is from 0 to 1
    meta:
      code: factor_out_of_range
      effect: hold
      where: factor is not null
      rule: ICAP Manual 4.12.2.1
      what_to_do: Check inbox/posted_factors/. A factor of 95% is written 0.95.
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: icap_kw, column_B: ucap_kw, or_equal: true}
    description: UCAP is not above ICAP
    meta:
      code: ucap_above_icap
      effect: hold
      observed: ucap_kw
      where: ucap_kw is not null
      rule: ICAP Manual 4.12.2.1
      what_to_do: Check the factors in inbox/posted_factors/ and the accreditation factor in inbox/parameters/. None may be above 1.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_factor_posted, value_set: [true]}
    description: A program factor in use is NYISO's own
    meta:
      code: program_factor_estimated
      effect: warn
      where: factor_basis = 'program'
      rule: SCR training 2022
      what_to_do: We computed the program factor from your sites alone, but NYISO uses every RIP's. Put NYISO's figure in inbox/posted_factors/.
