name: locality_requirements
meta: {asset: locality_requirements, subject: locality, capability_period: capability_period, effect: blocks_awards}
expectations:
  - type: expect_column_values_to_not_be_null
    kwargs: {column: eford}
    description: Every requirement can be translated into UCAP
    meta:
      code: locality_eford_missing
      rule: 2003 ICAP Manual 2.5 and 2.6
      what_to_do: No spot auction of the period was cleared. Give the locality's eford, or generators in its zones.
  - type: expect_column_values_to_be_null
    kwargs: {column: overlaps_with}
    description: Of two localities that share a zone, one lies within the other
    meta:
      code: localities_overlap
      observed: overlaps_with is null
      limit_text: "true"
      detail: "'It overlaps ' || overlaps_with"
      rule: 2003 ICAP Manual 5.15.2
      what_to_do: No auction of the period was cleared. Correct the zones in inbox/localities/.
