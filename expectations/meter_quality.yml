name: meter_quality
meta: {asset: meter_quality, subject: meter, detail: "concat(hours, ' hours, in ', file_name)"}
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_enrolled, value_set: [true]}
    description: Every meter belongs to an enrolled resource
    meta:
      code: unknown_resource
      effect: warn
      rule: Every file in the inbox is accounted for
      what_to_do: The readings are kept, and used once it is enrolled. If it is, check the id for a slip or lost leading zeros.
