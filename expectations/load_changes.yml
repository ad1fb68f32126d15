name: load_changes
meta:
  asset: load_changes
  subject: resource_id
  month: month
  capability_period: capability_period
  effect: warn
  detail: >-
    concat('Down ', round(fall_kw), ' kW from ', starts_on, ' to ', ends_on, ', unreported for ', unreported_months,
    if(must_report, '. Report it by ' || strftime(report_by::timestamp, '%Y-%m-%d %H:%M'), '. Document it; the zone is under 5 MW'))
expectations:
  - type: expect_column_values_to_be_null
    kwargs: {column: unreported_months}
    description: Every fall in load of over 7 days has been reported
    meta:
      code: change_of_load_unreported
      observed: unreported_months is null
      limit_text: "true"
      where: kind = 'load'
      rule: MST 5.12.11.1.3.1; ICAP Manual 4.3.3.1
      what_to_do: Keep a record of the fall, and add it to inbox/load_changes/. Report it to NYISO if the zone's total is 5 MW or more.
  - type: expect_column_values_to_be_null
    kwargs: {column: unreported_months}
    description: Every fall in load of over 60 days has been reported
    meta:
      code: change_of_status_unreported
      observed: unreported_months is null
      limit_text: "true"
      where: kind = 'status'
      rule: MST 5.12.11.1.3.2; ICAP Manual 4.3.3.2
      what_to_do: Report the fall to NYISO, add it to inbox/load_changes/, and put shutdown_kw on the site's enrollment.
  - type: expect_column_values_to_be_between
    kwargs: {column: days_with_gaps, max_value: 0}
    description: Every day of an unreported fall in load has all its readings
    meta:
      code: load_change_gaps
      where: not is_reported
      detail: "concat('In the fall from ', starts_on, ' to ', ends_on, ', the first is ', first_gap_on)"
      rule: assumption
      what_to_do: Add the missing readings to inbox/meter/. If one of them is high, the fall in load ended there.
  - type: expect_column_values_to_be_null
    kwargs: {column: beyond_shutdown_from}
    description: No load stays below its reported shutdown by the reporting threshold
    meta:
      code: fall_beyond_shutdown
      observed: beyond_shutdown_from is null
      limit_text: "true"
      detail: "concat('From ', beyond_shutdown_from, ' load fell ', round(beyond_shutdown_kw), ' kW more than the shutdown that was reported')"
      rule: ICAP Manual 4.12.4.3.2
      what_to_do: Report the larger fall to NYISO, correct kw in inbox/load_changes/, and raise shutdown_kw on the enrollment.
