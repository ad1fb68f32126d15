models:
  - name: months
    description: >-
      One row for each month from three periods before the first input to a year after the last, with its capability
      period.

  - name: rules_in_force
    description: >-
      One row for each month, rule value and locality: the value on the month's first day. A supplied value wins over
      a shipped one.
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: name, data_type: varchar, description: "{{ doc('rule_name') }}"}
      - {name: locality, data_type: varchar, description: "{{ doc('rule_locality') }}"}
      - {name: value, data_type: double, description: The value in force on the month's first day}
      - {name: source, data_type: varchar, description: "The section behind a shipped value, or the file and line of a supplied one"}
      - {name: is_confirmed, data_type: boolean, description: "{{ doc('is_confirmed') }}"}
      - {name: is_supplied, data_type: boolean, description: Whether it comes from inbox/parameters/}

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
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1.1]
            says: Peak hours are posted 90 days before the capability period
            file: dagster_project/domain/milestones.py
          - sections: [ICAP Manual 4.4.7]
            says: Event and test data are due within 75 days
            file: dagster_project/domain/milestones.py
          - sections: [ICAP Manual 4.12.4.7]
            says: Partial sales are reported within five business days of the spot results
            file: dagster_project/domain/milestones.py
          - sections: ["Training: Performance tests"]
            says: The dates of the first test's window
            file: dagster_project/domain/milestones.py
          - sections: [2003 ICAP Manual 5.2]
            says: The strip auction is held at least 30 days before the period
            file: dagster_project/domain/milestones.py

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
      - name: closes_at
        data_type: timestamptz
        description: The deadline
        data_tests:
          - not_null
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
    columns:
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: kind, data_type: varchar, description: "{{ doc('event_kind') }}"}
      - {name: programs, data_type: "varchar[]", description: The programs that were called}
      - {name: zones, data_type: "varchar[]", description: The zones that were called}
      - {name: sub_load_pockets, data_type: "varchar[]", description: The sub-load pockets that were called. Null if any zone was called whole}
      - {name: starts_at, data_type: timestamptz, description: The earliest start in any area}
      - {name: ends_at, data_type: timestamptz, description: The latest end in any area}
      - {name: advisory_at, data_type: timestamptz, description: When NYISO first sent an advisory}
      - {name: activation_at, data_type: timestamptz, description: When NYISO first sent an activation}
      - {name: source, data_type: varchar, description: "{{ doc('source') }}: the event's row and its notices"}
      - {name: event_day, data_type: date, description: The day on which it began}
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: period_no, data_type: integer, description: "{{ doc('period_no') }}"}
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}"}
      - {name: is_test, data_type: boolean, description: Whether it is a first or second test}
      - {name: response_closes_at, data_type: timestamptz, description: The deadline for reporting its readings}
      - {name: response_cutoff, data_type: timestamptz, description: "That deadline, or the run's as-of time if earlier"}

  - name: event_hours
    description: >-
      One row for each clock hour that each schedule of an event touches, and whether it is mandatory (ICAP Manual
      4.12.4).
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4]
            says: An hour is mandatory only after 21 or 24 hours of advisory notice and two hours of activation notice

  - name: paid_hours
    description: >-
      One row for each hour that each schedule of an event pays: those it touches, and more to make four. A test pays
      its one hour.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.8, EDRP Manual 5.4.2]
            says: An event is paid for at least four hours, and a test for its one hour

  - name: notices
    description: >-
      One row for each notice sent so far, with the deadline for the reply.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.5]
            says: A RIP answers a notice within an hour

  - name: call_ids
    description: >-
      One row for each zone and pocket of each call with a made-up id, with the id under which it counts: that of the
      typed call of its kind that it overlaps, else of the first activated one, else its own.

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
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.5, EDRP Manual 4.3]
            says: Advisories, activations, extensions, terminations and cancellations set an event's hours in each zone

  - name: duty_outcomes
    description: One row for each duty that someone has recorded as sent or missed, with the latest such record.
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1, MST 5.12.11.1.2]
            says: A response that was not reported performs at zero, and an ACL that was not verified is zero

  - name: event_schedules
    description: >-
      One row for each set of hours and notice times that an event has in some area, once it has begun. Most events
      have one.
