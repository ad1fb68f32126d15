models:
  - name: sales
    description: >-
      One row for each sale or purchase of an aggregation's UCAP in each month that it covers.

  - name: sold_resources
    description: >-
      One row for each month and accepted SCR, saying whether any of it was sold (ICAP Manual 4.12.4.7).

  - name: first_test_calls
    description: >-
      One row for each SCR called to a first test, with the month whose values it is tested on (ICAP Manual 4.12.4.5).

  - name: second_test_duties
    description: >-
      One row for each SCR that owes a second test, or has reported one for a new RIP, and why. event_id is null until
      the test is on record.

  - name: calls
    description: >-
      One row for each resource called to each event, test or TDRP call, with the program and ACL under which it
      responds.
    data_tests:
      - unique_key: {arguments: {columns: [event_id, resource_id]}}

  - name: call_readings
    description: >-
      One row for each called resource and hour: the response that counted at the deadline, or else the meter reading.

  - name: performance_hours
    description: >-
      One row for each mandatory hour of each required SCR: its reduction, its hourly factors, and whether the hour is
      counted (ICAP Manual 4.12.4.8).
    data_tests:
      - unique_key: {arguments: {columns: [event_id, resource_id, hour]}}

  - name: posted_factors
    description: >-
      One row for each performance factor that NYISO posted.

  - name: resource_factors
    description: >-
      One row for each period with enrollments and each resource with history. Hours come from the prior like period
      and the period before that.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [capability_period, resource_id]}}
    columns:
      - {name: capability_period, data_type: varchar, description: The period to which the factor applies}
      - {name: resource_id, data_type: varchar, description: The resource}
      - {name: raw_factor, data_type: double, description: "The mean of its counted hours, uncapped; 1 with none"}
      - {name: factor, data_type: double, description: The same with each hour capped at 1}
      - {name: counted_hours, data_type: bigint, description: How many hours count}
      - {name: period_no, data_type: integer, description: The period's place in order; the prior like period is two less}

  - name: rip_factor_weights
    description: >-
      One row for each resource of the prior like period: its weight in the factor of the RIP that last enrolled it.

  - name: rip_factors
    description: >-
      One row for each period and RIP. The factor applies to that RIP's resources with no history.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [capability_period, rip]}}
    columns:
      - {name: capability_period, data_type: varchar, description: The period to which the factor applies}
      - {name: rip, data_type: varchar, description: The Responsible Interface Party}
      - {name: raw_factor, data_type: double, description: "Its resources' raw factors, weighted by highest declared value"}
      - {name: factor, data_type: double, description: "The posted factor, or else the raw factor capped at 1"}
      - {name: basis, data_type: varchar, description: posted or computed}

  - name: program_factors
    description: >-
      One row for each period: the posted program factor, or else the same arithmetic as a RIP's over every resource
      in this home.

  - name: aggregation_factor_hours
    description: >-
      One row for each month, aggregation and hour in which any of that month's members was required, with their
      summed reductions.

  - name: aggregation_factors
    description: >-
      One row for each month and aggregation, with the factor for its members that have history.

  - name: resource_sales
    description: >-
      One row for each resource and month in a partial-sales report that was in time.

  - name: capacity_reductions
    description: >-
      One row for each event or test hour of each required SCR, mandatory or not, with its reduction from the ACL.

  - name: responders
    description: >-
      One row for each month and accepted resource, with the program and the ACL under which it answers an event.

  - name: aggregation_sales
    description: >-
      One row for each month and aggregation: its sales less its purchases, and whether a partial-sales report adds up
      to that.

  - name: responses
    description: >-
      One row for each reported hour that counted at its event's response deadline.

  - name: call_gaps
    description: >-
      One row for each required call and each gap on which its performance rests.

  - name: resource_history
    description: >-
      One row for each month and accepted SCR, saying whether it has history: as its enrollment says, or else as this
      home's record does.
