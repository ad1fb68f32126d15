name: meter_quality
meta: {asset: meter_quality, subject: meter, detail: "concat(hours, ' hours, in ', file_name)"}
expectations:
  - type: expect_column_values_to_not_be_null
    kwargs: {column: enrolled_as}
    description: Every meter belongs to an enrolled resource
    meta:
      code: unknown_resource
      observed: enrolled_as is not null
      limit_text: "true"
      effect: warn
      rule: Every file in the inbox is accounted for
      what_to_do: The readings are kept, and are used once the site is enrolled. If the site is enrolled already, check the ID in the meter file for a typo or lost leading zeros.
