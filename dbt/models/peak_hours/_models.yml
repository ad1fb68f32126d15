models:
  - name: nyca_load
    description: >-
      One row for each hour in which all eleven zones have load, with its rank in its capability period.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.1]
            says: Hours are ranked by the load of the whole state (NYCA)

  - name: peak_hour_candidates
    description: >-
      One row for each hour that was considered, down to the last peak hour of a zone's period or month, with the
      reason if it was left out.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.1, MST 5.12.11.1.1]
            says: >-
              SCR Load Zone Peak Hours are the top 40 from HB 11 to HB 19, without the hours of events and tests or up
              to eight next to them

  - name: peak_hours
    description: >-
      One row for each peak hour of each zone and capability period, posted or else computed (ICAP Manual 4.12.4.1).
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [MST 5.12.11.1.1]
            says: The peak hours that NYISO posts replace computed ones
            macro: chosen_peak_hours
    data_tests:
      - unique_key: {arguments: {columns: [capability_period, zone, hour]}}
    columns:
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}. That in which the hours fall"}
      - name: zone
        data_type: varchar
        description: "{{ doc('zone') }}"
        data_tests:
          - relationships: {arguments: {to: ref('zones'), field: zone}}
      - {name: zone_rank, data_type: bigint, description: The hour's place among the zone's peak hours}
      - {name: nyca_rank, data_type: bigint, description: "Its place among all hours of the period, by NYCA load"}
      - {name: hour, data_type: timestamptz, description: "{{ doc('hour') }}"}
      - {name: nyca_load_mw, data_type: double, description: The sum of zones A to K}
      - name: basis
        data_type: varchar
        description: "{{ doc('posted_or_computed') }}"
        data_tests:
          - accepted_values: {arguments: {values: [posted, computed]}}
      - {name: source, data_type: varchar, description: "{{ doc('source') }}: the posted row, or zone A's row of the hour's load"}
      - {name: period_no, data_type: integer, description: "{{ doc('period_no') }}"}

  - name: monthly_peak_hours
    description: >-
      One row for each peak hour of each zone and month. Incremental ACLs are verified on them.
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1.5, ICAP Manual 4.12.4.3.1]
            says: Monthly SCR Load Zone Peak Hours, on which an Incremental ACL is verified
            macro: chosen_peak_hours

  - name: peak_hour_coverage
    description: >-
      One row for each zone and period: how many peak hours it has, and how many candidate hours had no load.

  - name: peak_hour_spans
    description: >-
      One row for each zone and each period or month: how many peak hours it has, and how many hours of load are
      missing.
