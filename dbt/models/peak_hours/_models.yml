models:
  - name: nyca_load
    description: >-
      One row for each hour in which all eleven zones have load, with its rank in its capability period.

  - name: peak_hour_candidates
    description: >-
      One row for each hour that was considered, down to the last peak hour of a zone's period or month, with the
      reason if it was left out.

  - name: peak_hours
    description: >-
      One row for each peak hour of each zone and capability period, posted or else computed (ICAP Manual 4.12.4.1).
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [capability_period, zone, hour]}}
    columns:
      - {name: capability_period, data_type: varchar, description: The period in which the hours fall}
      - {name: zone, data_type: varchar, description: "The load zone, A to K"}
      - {name: zone_rank, data_type: bigint, description: The hour's place among the zone's peak hours}
      - {name: nyca_rank, data_type: bigint, description: "Its place among all hours of the period, by NYCA load"}
      - {name: hour, data_type: timestamptz, description: "The hour, by its beginning"}
      - {name: nyca_load_mw, data_type: double, description: The sum of zones A to K}
      - {name: basis, data_type: varchar, description: posted or computed}
      - {name: source, data_type: varchar, description: "The posted row, or zone A's row of the hour's load"}
      - {name: period_no, data_type: integer, description: The period's place in order; the prior like period is two less}

  - name: monthly_peak_hours
    description: >-
      One row for each peak hour of each zone and month. Incremental ACLs are verified on them.

  - name: peak_hour_coverage
    description: >-
      One row for each zone and period: how many peak hours it has, and how many candidate hours had no load.

  - name: peak_hour_spans
    description: >-
      One row for each zone and each period or month: how many peak hours it has, and how many hours of load are
      missing.
