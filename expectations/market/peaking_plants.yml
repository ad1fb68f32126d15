name: peaking_plants
meta: {asset: peaking_plants, subject: locality, month: month, effect: blocks_awards}
expectations:
  - type: expect_column_values_to_not_be_null
    kwargs: {column: ucap_per_icap}
    description: Every demand curve has its peaking plant's factors
    meta:
      code: peaking_plant_factor_missing
      where: is_used
      detail: "concat('It lacks ', lacks, ' for ', factor_locality)"
      rule: Since May 2024, a demand curve's prices are translated by its peaking plant's factors
      what_to_do: >-
        The month's spot auction was not cleared. Give NYISO's peaking_plant_accreditation_factor and
        peaking_plant_derating_factor in inbox/parameters/, as fractions.
