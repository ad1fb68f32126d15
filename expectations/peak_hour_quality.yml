name: peak_hour_quality
meta:
  asset: peak_hours
  subject: "concat('zone ', zone, ', ', like_period)"
  month: month
  capability_period: capability_period
  aggregation_id: aggregation_id
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: basis, value_set: [posted]}
    description: In a zone that had calls, ACLs rest on the peak hours that NYISO posted
    meta:
      code: peak_hours_estimated
      effect: warn
      detail: "'For the ACL of ' || resources"
      rule: assumption; which hours NYISO leaves out around a call is not known exactly
      what_to_do: NYISO's peak hours may differ from the ones that we computed. Put NYISO's list in inbox/peak_hours/.
