models:
  - name: expected_response
    description: >-
      One row for each called or advised event, RIP, program and zone or sub-load pocket, with the kW to expect.

  - name: notice_replies
    description: >-
      One row for each notice, RIP, program and zone, or sub-load pocket for TDRP (ICAP Manual 4.12.5).
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [ICAP Manual 4.12.5]
            says: The reply to a notice gives the kW expected in each zone
    columns:
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: notice, data_type: varchar, description: "advisory, activation, extension, termination or cancellation"}
      - {name: sent_at, data_type: timestamptz, description: When NYISO sent it}
      - {name: reply_by, data_type: timestamptz, description: When the reply is due}
      - {name: replied_at, data_type: timestamptz, description: When it was answered}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: zone, data_type: varchar, description: "{{ doc('zone') }}"}
      - {name: sub_load_pocket, data_type: varchar, description: "{{ doc('sub_load_pocket') }}"}
      - {name: program, data_type: varchar, description: "{{ doc('program') }}"}
      - {name: resources, data_type: bigint, description: How many are called}
      - {name: expected_kw, data_type: double, description: Their declared values times their own performance factors; 0 once it is cancelled}
      - {name: declared_kw, data_type: double, description: "{{ doc('declared_kw') }}. Summed over those called"}
      - {name: subject, data_type: varchar, description: The notice's name in the calendar}

  - name: dispatch_blocks
    description: >-
      One row for each month and aggregation that can be called, with its strike price and MW.

  - name: open_deadlines
    description: >-
      One row for each deadline that readiness is checked for.

  - name: readiness_gaps
    description: >-
      One row for each thing that a deadline lacks, open or not.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.4]
            says: Generation in the NYCA or locality peak hour is reported each year

  - name: readiness
    description: >-
      One row for each thing that an open deadline still lacks.
    config: {contract: {enforced: true}}
    columns:
      - {name: milestone, data_type: varchar, description: The deadline}
      - {name: subject, data_type: varchar, description: "Its month, capability period, event or notice"}
      - {name: code, data_type: varchar, description: The readiness check}
      - {name: item, data_type: varchar, description: "The resource, aggregation or zone"}
      - {name: closes_at, data_type: timestamptz, description: When it closes}
      - {name: mw_at_stake, data_type: double, description: The declared value concerned}
      - {name: usd_at_stake, data_type: "decimal(18,2)", description: One month of that at the latest spot price; null if none is known}
      - {name: detail, data_type: varchar, description: What is lacking}

  - name: readiness_quality
    description: >-
      One row for each open deadline and readiness check that has gaps, with their totals.

  - name: latest_spot_prices
    description: One row for each locality, with the last spot price known.
