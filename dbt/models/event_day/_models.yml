models:
  - name: site_calls
    description: >-
      One row for each call and site that was advised, called or cancelled, with its hours, target and latest notice.

  - name: call_results
    description: >-
      One row for each site and call that has ended, with the site's record up to then.

  - name: site_contacts
    description: The contacts in force. Of an Apprise address it has only the scheme.

  - name: open_calls
    description: >-
      One row for each call that is not over, RIP, program and zone or sub-load pocket, with its hours and the reply.

  - name: call_sheet
    description: >-
      One row for each advised or called event and site, with its target and the kW to expect of it.
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [ICAP Manual 4.12.5]
            says: The kW to expect of each called site, from its latest calls and its outages (an assumption)
    columns:
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: resource_name, data_type: varchar, description: "As enrolled"}
      - {name: target_kw, data_type: double, description: "The load to stay under: its ACL less its declared value. For type G, the output to reach. Blank with no ACL"}
      - {name: expected_kw, data_type: double, description: "Its declared value times the multiplier, and at most available_kw"}
      - {name: last_delivered_kw, data_type: double, description: "Its mean reduction in the counted hours of its last call whose readings are in"}
      - {name: call_order, data_type: bigint, description: "1 is most worth a phone call: mandatory sites first, then by declared less expected kW"}
      - {name: contact, data_type: varchar, description: "The names and phone numbers in contacts"}
      - {name: missing_data, data_type: varchar, description: "What is not known of the site"}
      - {name: declared_kw, data_type: double, description: "{{ doc('declared_kw') }}"}
      - {name: multiplier, data_type: double, description: "The share of its declared value that it tends to deliver"}
      - {name: expected_from, data_type: varchar, description: "Where the multiplier comes from: recent calls, own factor, factor of its offer, or declared value"}
      - {name: available_kw, data_type: double, description: "The lowest of the outages rows that touch the call"}
      - {name: last_event_id, data_type: varchar, description: "The call of last_delivered_kw"}
      - {name: last_declared_kw, data_type: double, description: "Its declared value in that call"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: zone, data_type: varchar, description: "{{ doc('zone') }}"}
      - {name: sub_load_pocket, data_type: varchar, description: "For a TDRP call"}
      - {name: program, data_type: varchar, description: "The program under which it is called"}
      - {name: response_type, data_type: varchar, description: "C, G or B"}
      - {name: state, data_type: varchar, description: "advised or called"}
      - {name: starts_at, data_type: timestamptz, description: "When the call begins for this site"}
      - {name: ends_at, data_type: timestamptz, description: "When it ends"}
      - {name: mandatory_from, data_type: timestamptz, description: "Its first mandatory hour; blank if it has none. An advised call is taken to be activated in time"}
      - {name: mandatory_until, data_type: timestamptz, description: "The end of its last mandatory hour"}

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
      - {name: expected_kw, data_type: double, description: The sum of their expected_kw in call_sheet; 0 once it is cancelled}
      - {name: declared_kw, data_type: double, description: "{{ doc('declared_kw') }}. Summed over those called"}
      - {name: subject, data_type: varchar, description: The notice's name in the calendar}

  - name: dispatch_blocks
    description: >-
      One row for each month and aggregation that can be called, with its strike price, its MW and the MW to expect.
