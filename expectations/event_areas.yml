name: event_areas
meta: {asset: events, subject: event_id, detail: "array_to_string(sources, '; ')"}
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: state, value_set: [called, advised, cancelled]}
    description: Every event's notices give its zones, and a start and end within 24 hours
    meta:
      code: event_unclear
      effect: warn
      rule: ICAP Manual 4.12.5
      what_to_do: No site counts as called for this event. Give zones, start and end on a notice, or add the event to inbox/events/.
  - type: expect_column_values_to_be_in_set
    kwargs: {column: has_earlier_hours, value_set: [false]}
    description: No activation replaces hours that had already begun with others
    meta:
      code: event_hours_replaced
      effect: warn
      rule: Nothing is dropped in silence
      what_to_do: Only the last activation's hours count. If NYISO called twice, give each call its own event_id.
