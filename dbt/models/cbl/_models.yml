models:
  - name: day_ahead_schedules
    description: >-
      One row for each resource, hour and day-ahead program in which it was scheduled.

  - name: cbl_windows
    description: >-
      One row for each event, earlier day and hour that a baseline may need.

  - name: cbl_day_usage
    description: >-
      One row for each called resource and each of the 30 days before the call, with its use in the event's hours.

  - name: cbl_channels
    description: >-
      One row for each called resource, saying which meters its baselines are made from.

  - name: cbl_days
    description: >-
      One row for each of the 30 days of each baseline, with the reason it was used or dropped (EDRP Manual 5.2).

  - name: cbl_hours
    description: >-
      One row for each reading that went into a baseline or its weather adjustment, with its file and line.

  - name: weather_factors
    description: >-
      One row for each weather-adjusted baseline: the event day's morning over that of the days used.

  - name: energy_reductions
    description: >-
      One row for each paid hour of each called resource, with its baseline and reading if it has them.
    data_tests:
      - unique_key: {arguments: {columns: [event_id, resource_id, hour]}}

  - name: cbl
    description: >-
      One row for each paid hour of a called resource that has a baseline (EDRP Manual 5.2 and 5.3).
    config: {contract: {enforced: true}}
    columns:
      - {name: event_id, data_type: varchar, description: "The event, test or TDRP call"}
      - {name: resource_id, data_type: varchar, description: The resource}
      - {name: hour, data_type: timestamptz, description: "The hour, by its beginning"}
      - {name: cbl_kw, data_type: double, description: The Customer Baseline Load that is paid on; null for type G}
      - {name: generator_cbl_kw, data_type: double, description: "The generator's baseline, for type G and for type B with two meters"}
      - {name: reduction_kw, data_type: double, description: The energy reduction before day-ahead schedules; 0 if there is no reading}
      - {name: computed_cbl_kw, data_type: double, description: "Our baseline; for type G, the generator's"}
      - {name: reported_cbl_kw, data_type: double, description: "The baseline in the response, which replaces ours"}
      - {name: weather_factor, data_type: double, description: "The weather adjustment, if the resource has one"}
