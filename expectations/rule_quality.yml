name: rule_quality
meta: {asset: rules_in_force, subject: "concat_ws(' ', name, locality)", month: month, capability_period: capability_period}
expectations:
  - type: expect_column_values_to_not_be_null
    kwargs: {column: value}
    description: Every rule has a value for every month with enrollments
    meta:
      code: rule_value_missing
      effect: hold_all
      where: locality is null
      rule: A date that no rule value covers has no default
      what_to_do: Check the years in your enrollments, or supply the value in inbox/parameters/.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_confirmed, value_set: [true]}
    description: No unconfirmed rule value is in use
    meta:
      code: unconfirmed_parameter
      effect: warn
      where: value is not null
      detail: "concat(value, ' is from ', source)"
      rule: Shipped values that NYISO's own posting has not confirmed
      what_to_do: Look the value up at NYISO, and supply it in inbox/parameters/.
