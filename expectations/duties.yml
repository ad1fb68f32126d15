name: duties
meta:
  effect: warn
  subject: concat(kind, ' ', subject, ' of ', rip)
  observed: state
  limit_text: sent or missed
  detail: "concat('Due ', strftime(due_at::timestamp, '%Y-%m-%d %H:%M'), '. ' || nullif(detail, ''))"
  what_to_do: Send NYISO what is owed, and record that with `ucap sent`. If NYISO did not get it in time, record that with `ucap missed`.
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_on_todo, value_set: [false]}
    description: Every change of enrollment has been sent
    meta:
      code: enrollment_not_sent
      asset: enrollment_close
      where: kind = 'enrollment'
      rule: SCR training 2022
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_on_todo, value_set: [false]}
    description: Every new strike price has been sent
    meta:
      code: strike_price_not_in
      asset: aggregation_management
      where: kind = 'strike-price'
      rule: ICAP Manual 4.12.3
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_on_todo, value_set: [false]}
    description: Every notice has been answered
    meta:
      code: reply_not_in
      asset: response_deadline
      where: kind = 'reply'
      rule: ICAP Manual 4.12.5
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_on_todo, value_set: [false]}
    description: Every response has been sent
    meta:
      code: response_not_sent
      asset: response_deadline
      where: kind = 'response'
      rule: ICAP Manual 4.4.7
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_on_todo, value_set: [false]}
    description: Every partial-sales report has been sent
    meta:
      code: partial_sales_not_sent
      asset: partial_sales
      where: kind = 'partial-sales'
      rule: ICAP Manual 4.12.4.7
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_on_todo, value_set: [false]}
    description: Every change of load or status, and its end, has been reported
    meta:
      code: load_change_not_sent
      asset: change_of_status
      where: kind in ('change-of-load', 'change-of-status', 'end-of-change')
      rule: ICAP Manual 4.3.3
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_on_todo, value_set: [false]}
    description: Every verification has been sent
    meta:
      code: verification_not_sent
      asset: verification_window
      where: kind = 'verification'
      rule: MST 5.12.11.1.2 and 5.12.11.1.5
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_on_todo, value_set: [false]}
    description: Every period's peak demand has been sent
    meta:
      code: peak_demand_not_sent
      asset: verification_window
      where: kind = 'peak-demand'
      rule: SCR training 2022
  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_on_todo, value_set: [false]}
    description: Every generator's output at the peak has been reported
    meta:
      code: peak_generation_not_in
      asset: verification_window
      where: kind = 'peak-generation'
      rule: ICAP Manual 4.12.4.4
  - type: expect_column_values_to_be_in_set
    kwargs: {column: state, value_set: [open, written, sent, overdue]}
    description: No figure is zero because a response or a verification was missed
    meta:
      code: duty_missed
      asset: duties
      where: kind in ('response', 'verification')
      limit_text: not missed
      detail: "concat('Recorded by ', recorded_by, ': ', reason)"
      rule: MST 5.12.11.1, 5.12.11.1.2 and 5.12.11.1.5
      what_to_do: A missed response counts as zero performance and earns nothing. A missed verification gives a Verified ACL of zero. If NYISO did get the filing, record that with `ucap sent`.
