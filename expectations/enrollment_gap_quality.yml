name: enrollment_gap_quality
meta:
  asset: acl
  subject: resource_id
  month: month
  capability_period: capability_period
  aggregation_id: aggregation_id
  detail: "concat(cause, '. ', remedy)"
expectations:
  - type: expect_column_values_to_not_be_in_set
    kwargs: {column: unknown_figure, value_set: [declared value]}
    description: Every accepted SCR has the subscribed values that its response type needs
    meta:
      code: declared_value_missing
      effect: hold
      where: is_offer_affected
      rule: A blank is not zero
      what_to_do: Correct the enrollment, with submitted_at if NYISO had the value before a deadline now past.
  - type: expect_column_values_to_not_be_in_set
    kwargs: {column: unknown_figure, value_set: [status]}
    description: It is known whether each renewed provisional ACL is open to its resource
    meta:
      code: provisional_renewal_unknown
      effect: hold
      where: is_offer_affected
      rule: MST 5.12.11.1.2
      what_to_do: Put the prior like period's posted hours in inbox/peak_hours/, or give nyiso_status on the enrollment.
  - type: expect_column_values_to_not_be_in_set
    kwargs: {column: unknown_figure, value_set: [acl, declared value, status]}
    description: The ACL, declared value and status are known, also where this month's offer does not rest on them
    meta:
      code: enrollment_gap
      effect: warn
      waiver: period
      finding_id: finding_id
      where: not is_offer_affected
      rule: A figure that rests on an unknown one is unknown
      what_to_do: Fill the gap. Until then the site's performance is unknown, and so are the later factors and charges that use it.
