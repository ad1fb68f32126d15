name: acl_quality
meta:
  asset: acl
  subject: resource_id
  month: month
  capability_period: capability_period
  aggregation_id: aggregation_id
expectations:
  - type: expect_column_pair_values_to_be_equal
    kwargs: {column_A: peak_hours_found, column_B: peak_hour_count}
    description: The zone has its 40 peak hours in the prior like period
    meta:
      code: peak_hours_incomplete
      effect: hold
      waiver: period
      where: rests_on_readings
      subject: "concat('zone ', zone, ', ', like_period)"
      rule: ICAP Manual 4.12.4.1
      what_to_do: Put NYISO's posted hours in inbox/peak_hours/, or the period's load in inbox/zone_load/.
  - type: expect_column_values_to_be_between
    kwargs: {column: load_gap_hours, max_value: 0}
    description: The load from which peak hours were computed has no gaps
    meta:
      code: zone_load_gaps
      effect: hold
      waiver: period
      where: rests_on_readings and peak_hours_found > 0
      subject: like_period
      rule: ICAP Manual 4.12.4.1
      what_to_do: Add the missing hours of all eleven zones to inbox/zone_load/, or put NYISO's posted hours in inbox/peak_hours/.
  - type: expect_column_values_to_be_between
    kwargs: {column: missing_hours, max_value: 0}
    description: Every peak hour has a meter reading
    meta:
      code: peak_reading_missing
      effect: hold
      waiver: period
      where: rests_on_readings and peak_hours_found > 0
      detail: "'The first is ' || strftime(first_missing_hour::timestamp, '%Y-%m-%d %H:%M')"
      rule: MST 5.12.11.1.1; once waived, a missing hour counts as 0 kW by assumption
      what_to_do: Add the readings to inbox/meter/, with submitted_at if NYISO had them before a deadline now past. `ucap export acl_hours` shows the hours.
  - type: expect_column_values_to_be_between
    kwargs: {column: acl_kw, min_value: 0}
    description: Every accepted SCR has an ACL
    meta:
      code: acl_missing
      effect: hold
      is_last_resort: true
      where: status = 'accepted' and rests_on_readings
      rule: MST 5.12.11.1.1
      what_to_do: Supply the prior like period's peak hours and readings, or give acl_kw on the enrollment.
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: acl_jump_ratio, column_B: acl_change_ratio}
    description: No ACL is ten times, or a tenth of, the prior like period's
    meta:
      code: acl_jump
      effect: hold
      waiver: period
      observed: acl_change_ratio
      where: like_period_acl_kw is not null and is_acl_known and status != 'denied' and not is_refused
      detail: "concat('It was ', round(like_period_acl_kw, 3), ' kW and is ', round(acl_kw, 3), ' kW')"
      rule: assumption
      what_to_do: Check the unit and multiplier of the site's meter file. If the new ACL is right, waive the finding.
  - type: expect_column_values_to_be_between
    kwargs: {column: zero_hours, max_value: 0}
    description: No peak hour reads zero
    meta:
      code: peak_reading_zero
      effect: warn
      where: rests_on_readings and peak_hours_found > 0
      rule: assumption
      what_to_do: Ask the meter authority whether the zeros stand for gaps.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_flat, value_set: [false]}
    description: Peak-hour readings are not all the same
    meta:
      code: peak_readings_flat
      effect: warn
      where: rests_on_readings and peak_hours_found > 0
      rule: assumption
      what_to_do: Ask the meter authority whether the readings are estimates.
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: declared_fraction, column_B: declared_min_fraction, or_equal: true}
    description: No declared value is under 1% of its ACL
    meta:
      code: declared_value_small
      effect: warn
      where: status = 'accepted' and is_acl_known and acl_kw > 0 and declared_kw is not null
      detail: "concat('It declares ', round(declared_kw, 3), ' kW on an ACL of ', round(acl_kw, 3), ' kW')"
      rule: assumption
      what_to_do: Check the site's subscribed values in inbox/enrollments/. They are in kW, and 1.204 is not 1,204.
