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

