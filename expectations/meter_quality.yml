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
      what_to_do: The readings are kept, and used once it is enrolled. If it is, check the id for a slip or lost leading zeros.
