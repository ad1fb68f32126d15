name: doubtful_readings
meta: {asset: doubtful_readings, subject: site}
expectations:
  - type: expect_column_values_to_be_null
    kwargs: {column: cause}
    description: Each meter file is in scale with what is known of its sites
    meta:
      code: readings_out_of_scale
      effect: warn
      waiver: period
      finding_id: finding_id
      where: is_current
      observed: median_kw
      limit_text: in scale with the site
      detail: concat('inbox/', file_name, ', ', cause)
      rule: assumption
      what_to_do: These readings are set aside, and count as unknown. Correct the file and save it under the same name. If they are right, confirm them with `ucap waive`.
