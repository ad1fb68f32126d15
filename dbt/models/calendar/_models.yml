models:
  - name: months
    description: >-
      One row for each month from three periods before the first input to a year after the last, with its capability
      period.

  - name: rules_in_force
    description: >-
      One row for each month, rule value and locality: the value on the month's first day. A supplied value wins over
      a shipped one.

  - name: rules
    description: >-
      One row for each month, with a column for each rule value that is the same in every locality.

  - name: days
    description: >-
      One row for each day, saying whether it is a business day and whether baselines treat it as a holiday.

  - name: extra_holidays
    description: >-
      One row for each holiday that the user added and each use to which it applies.

  - name: supplied_dates
    description: >-
      One row for each date that the user supplied from NYISO's calendar.

  - name: scheduled_events
    description: >-
      One row for each event, test or TDRP call that stands, also those that have not begun.
    data_tests:
      - unique_key: {arguments: {columns: [event_id]}}

  - name: milestones
    description: >-
      The calendar as dagster_project.domain works it out. `calendar` puts a contract on it.

  - name: calendar
    description: >-
      One row for each milestone of each month, capability period, event and notice.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [milestone, subject]}}
    columns:
      - {name: milestone, data_type: varchar, description: What opens and closes}
      - {name: subject, data_type: varchar, description: "A month, a capability period or an event_id"}
      - {name: opens_at, data_type: timestamptz, description: "When the window opens, if it is one"}
      - {name: closes_at, data_type: timestamptz, description: The deadline}
      - {name: basis, data_type: varchar, description: "supplied, estimate, or the section that fixes the date"}
      - {name: is_estimate, data_type: boolean, description: "Whether the date is an estimate, or is counted from one"}

  - name: auction_months
    description: >-
      One row for each month of each period with enrollments, with its deadlines and cutoffs. A month is a draft until
      its enrollment closes.
    data_tests:
      - unique_key: {arguments: {columns: [month]}}

  - name: events
    description: >-
      One row for each event, test or TDRP call that has begun, with its response deadline.

  - name: event_hours
    description: >-
      One row for each clock hour that each schedule of an event touches, and whether it is mandatory (ICAP Manual
      4.12.4).

  - name: paid_hours
    description: >-
      One row for each hour that each schedule of an event pays: those it touches, and more to make four. A test pays
      its one hour.

  - name: notices
    description: >-
      One row for each notice sent so far, with the deadline for the reply.

  - name: event_states
    description: >-
      One row for each event, summing up the areas that have come furthest: called, only advised, unclear or
      cancelled.

  - name: event_messages
    description: >-
      One row for each event's row and each of its notices, in order, with what a notice leaves blank filled in.

  - name: event_areas
    description: >-
      One row for each event, program, zone and sub-load pocket, with the hours and the state that its own notices
      leave it. A null pocket is the rest of the zone.

  - name: event_schedules
    description: >-
      One row for each set of hours and notice times that an event has in some area, once it has begun. Most events
      have one.
