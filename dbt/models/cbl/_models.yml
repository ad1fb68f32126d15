models:
  - name: day_ahead_schedules
    description: >-
      One row for each resource, hour and day-ahead program in which it was scheduled.

  - name: cbl_windows
    description: >-
      One row for each event, earlier day and hour that a baseline may need.
    config:
      meta:
        rules:
          - sections: [EDRP Manual 5.2.2]
            says: >-
              A baseline looks back 30 days, and the weather adjustment uses the hours that begin four and three hours
              before the event

  - name: cbl_day_usage
    description: >-
      One row for each called resource and each of the 30 days before the call, with its use in the event's hours.
    config:
      meta:
        rules:
          - sections: [EDRP Manual 5.2.2]
            says: A day's usage is its average over the event's hours

  - name: cbl_channels
    description: >-
      One row for each called resource, saying which meters its baselines are made from.
    config:
      meta:
        rules:
          - sections: [EDRP Manual 5.1.2, EDRP Manual 5.3]
            says: Which meters a baseline is made from, by response type

  - name: cbl_days
    description: >-
      One row for each of the 30 days of each baseline, with the reason it was used or dropped (EDRP Manual 5.2).
    config:
      meta:
        rules:
          - sections: [EDRP Manual 5.2.2]
            says: >-
              The weekday CBL window is ten days, without holidays, event and DADRP days and the day before each, or
              days under 25% of the peak. The five highest are used
          - sections: [EDRP Manual 5.2.2]
            says: A weekend CBL uses the two highest of the last three like days
          - sections: [EDRP Manual 5.2.4]
            says: A generator's CBL uses the five lowest of ten days
    columns:
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: channel, data_type: varchar, description: "{{ doc('channel') }}"}
      - {name: days_before, data_type: integer, description: "{{ doc('days_before') }}"}
      - {name: day, data_type: date, description: The date}
      - {name: mean_kw, data_type: double, description: "The day's mean over the same clock hours as the event, by which days are ranked"}
      - {name: seed_kw, data_type: double, description: "The mean below which a day is dropped for low usage: 25% of the highest load in those hours over the 30 days. Null for weekend events and for generators"}
      - {name: window_day_no, data_type: bigint, description: "The day's place in the window of eligible days, nearest first. Null if it is not in the window"}
      - {name: reason, data_type: varchar, description: "used, or why not, such as holiday, called, low usage or not among the highest"}
      - {name: is_used, data_type: boolean, description: Whether the day is averaged into the baseline}

  - name: cbl_hours
    description: >-
      One row for each reading that went into a baseline or its weather adjustment, with its file and line.
    columns:
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: channel, data_type: varchar, description: "{{ doc('channel') }}"}
      - {name: days_before, data_type: integer, description: "{{ doc('days_before') }}. Day 0 is the event's own"}
      - {name: slot, data_type: bigint, description: Hours after the event's first hour. Negative ones are for the weather adjustment}
      - {name: hour, data_type: timestamptz, description: "{{ doc('hour') }}"}
      - {name: kw, data_type: double, description: The reading on that meter. Null if there is none}
      - {name: meter_source, data_type: varchar, description: "{{ doc('meter_source') }}"}

  - name: weather_factors
    description: >-
      One row for each weather-adjusted baseline: the event day's morning over that of the days used.
    config:
      meta:
        rules:
          - sections: [EDRP Manual 5.2.2]
            says: The weather-sensitive adjustment compares the event's morning with the basis days', within 0.8 to 1.2

  - name: energy_reductions
    description: >-
      One row for each paid hour of each called resource, with its baseline and reading if it has them.
    config:
      meta:
        rules:
          - sections: [EDRP Manual 5.2.2, EDRP Manual 5.2.3]
            says: The Customer Baseline Load (CBL) of an hour is its average over the days used
          - sections: [EDRP Manual 5.3]
            says: The energy reduction is the CBL less load, generator output less its CBL, or both
    data_tests:
      - unique_key: {arguments: {columns: [event_id, resource_id, hour]}}
    columns:
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: hour, data_type: timestamptz, description: "{{ doc('hour') }}"}
      - {name: load_channel, data_type: varchar, description: "The meter on which the load's baseline is made, net or load. Null for response type G"}
      - {name: needs_generator_cbl, data_type: boolean, description: Whether the generator has a baseline of its own}
      - {name: net_kw, data_type: double, description: "{{ doc('net_kw') }}"}
      - {name: load_kw, data_type: double, description: "The site's whole load in the hour, where that has its own meter"}
      - {name: generator_kw, data_type: double, description: "{{ doc('generator_kw') }}"}
      - {name: reported_cbl_kw, data_type: double, description: "{{ doc('reported_cbl_kw') }}"}
      - {name: weather_factor, data_type: double, description: "{{ doc('weather_factor') }}"}
      - {name: computed_cbl_kw, data_type: double, description: "{{ doc('computed_cbl_kw') }}"}
      - {name: cbl_kw, data_type: double, description: "{{ doc('cbl_kw') }}"}
      - {name: generator_cbl_kw, data_type: double, description: "{{ doc('generator_cbl_kw') }}"}
      - {name: source, data_type: varchar, description: "{{ doc('source') }}: the response, or else the meter reading"}
      - {name: has_baseline, data_type: boolean, description: Whether every baseline that the hour needs exists}
      - {name: has_reading, data_type: boolean, description: Whether the hour has a response or a meter reading}
      - {name: reduction_kw, data_type: double, description: "{{ doc('energy_reduction_kw') }} or no baseline"}
      - {name: reported_generator_cbl_kw, data_type: double, description: "The generator's baseline given in the response, which replaces the computed one"}

  - name: cbl
    description: >-
      One row for each paid hour of a called resource that has a baseline (EDRP Manual 5.2 and 5.3).
    config: {contract: {enforced: true}}
    columns:
      - name: event_id
        data_type: varchar
        description: "{{ doc('event_id') }}"
        data_tests:
          - relationships: {arguments: {to: ref('events'), field: event_id}}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: hour, data_type: timestamptz, description: "{{ doc('hour') }}"}
      - {name: cbl_kw, data_type: double, description: "{{ doc('cbl_kw') }}"}
      - {name: generator_cbl_kw, data_type: double, description: "{{ doc('generator_cbl_kw') }}"}
      - {name: reduction_kw, data_type: double, description: "{{ doc('energy_reduction_kw') }}"}
      - {name: computed_cbl_kw, data_type: double, description: "{{ doc('computed_cbl_kw') }}"}
      - {name: reported_cbl_kw, data_type: double, description: "{{ doc('reported_cbl_kw') }}"}
      - {name: weather_factor, data_type: double, description: "{{ doc('weather_factor') }}"}
