name: unused_posted_values
meta: {asset: posted_factors, subject: subject, month: month, capability_period: capability_period, detail: unused_because}
expectations:
  - type: expect_column_values_to_be_null
    kwargs: {column: unused_because}
    description: Every factor, date, peak hour and parameter that was supplied reaches something
    meta:
      code: posted_value_unused
      observed: unused_because is null
      limit_text: "true"
      effect: warn
      rule: What NYISO has said wins
      what_to_do: The value is not used. Check the ID and dates on its row. For an aggregation's factor, also check has_history on the members' enrollments.
