name: response_quality
meta:
  asset: performance_hours
  subject: resource_id
  month: month
  capability_period: capability_period
  aggregation_id: aggregation_id
  detail: "'Event ' || event_id"
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: missing_hours, max_value: 0}
    description: Every mandatory hour has a response or a meter reading
    meta:
      code: event_reading_missing
      effect: warn
      rule: ICAP Manual 4.12.4.8
      what_to_do: Add the hour to inbox/responses/ or inbox/meter/ before the response deadline. The site's performance is blank until that deadline, and zero after it.
  - type: expect_column_values_to_be_between
    kwargs: {column: dropout_hours, max_value: 0}
    description: No call's readings lie in a long run of zeros
    meta:
      code: meter_dropout
      effect: warn
      waiver: period
      finding_id: dropout_finding_id
      detail: dropout_cause
      rule: assumption
      what_to_do: The zeros count as missing readings, and are not filed. Put the true readings in inbox/meter/. If the load really was 0, report it in inbox/responses/, or confirm it with `ucap waive` and this finding's id.
  - type: expect_column_values_to_be_between
    kwargs: {column: late_hours, max_value: 0}
    description: Every response was in time
    meta:
      code: response_late
      effect: warn
      rule: ICAP Manual 4.4.7
      what_to_do: The response does not count. If NYISO had it in time, put the time that you sent it in the row's submitted_at column.
  - type: expect_column_values_to_not_be_null
    kwargs: {column: called_as}
    description: Every response is from a resource that was called
    meta:
      code: response_not_called
      observed: called_as is not null
      limit_text: "true"
      effect: warn
      rule: ICAP Manual 4.12.4.8
      what_to_do: The response is not used. Check its event_id and resource_id in inbox/responses/, and the event's zones and programs.
