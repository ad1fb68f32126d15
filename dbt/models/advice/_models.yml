models:
  - name: declared_values
    description: >-
      One row for each month and SCR, with the declared value that the record of its RIP and zone supports.
    columns:
      - {name: month, data_type: varchar, description: The month that is advised on}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: zone, data_type: varchar, description: "{{ doc('zone') }}"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: declared_kw, data_type: double, description: "{{ doc('declared_kw') }}"}
      - {name: advised_kw, data_type: double, description: "The value to enroll. It is today's unless the record supports a change"}
      - {name: change_kw, data_type: double, description: Advised less declared}
      - {name: advised_generation_kw, data_type: double, description: The part to subscribe as generation. The rest is load}
      - {name: sustained_kw, data_type: double, description: The most that the site has held through a call. No value is raised above it}
      - {name: limit_kw, data_type: double, description: The most that the enrollment rules allow}
      - {name: past_calls, data_type: varchar, description: "The site's mean reduction in each call of this season, restated on the month's Net ACL"}
      - {name: note, data_type: varchar, description: "Why the value is raised, lowered or kept"}
      - {name: zone_gain_ucap_kw, data_type: double, description: "What the RIP can expect to gain in the whole zone, in a month of this period and the same month a year later together, net of shortfall charges"}
      - {name: zone_gain_usd, data_type: "decimal(18,2)", description: "That gain at the month's usual spot price"}
      - {name: zone_chance_today, data_type: double, description: "The chance of a portfolio shortfall in the zone at today's values, from 0 to 1. Blank with no call on record"}
      - {name: zone_chance_advised, data_type: double, description: The same at the advised values}
