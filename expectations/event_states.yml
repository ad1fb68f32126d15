name: event_states
meta: {asset: events, subject: event_id, detail: source}
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: state, value_set: [called, advised, cancelled]}
    description: Every event's notices give its zones, and a start and end within 24 hours
    meta:
      code: event_unclear
      effect: warn
      rule: ICAP Manual 4.12.5
      what_to_do: It calls nobody. Give zones, start and end on a notice, or add the event to inbox/events/.
