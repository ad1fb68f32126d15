models:
  - name: sales
    description: >-
      One row for each sale or purchase of an aggregation's UCAP in each month that it covers.

  - name: sold_resources
    description: >-
      One row for each month and accepted SCR, saying whether any of it was sold (ICAP Manual 4.12.4.7).
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.7]
            says: Without a partial-sales report, every member of an aggregation with a sale is taken as sold

  - name: first_test_calls
    description: >-
      One row for each SCR called to a first test, with the month whose values it is tested on (ICAP Manual 4.12.4.5).
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.5]
            says: Who performs in the first test, and at which declared value

  - name: second_test_duties
    description: >-
      One row for each SCR that owes a second test, or has reported one for a new RIP, and why. event_id is null until
      the test is on record.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.5, MST 5.12.11.1.3.2, MST 5.12.11.1.5]
            says: >-
              Who performs in the second test: those who were not in the first, or have since reported an Incremental
              ACL or a Change of Status

  - name: calls
    description: >-
      One row for each resource called to each event, test or TDRP call, with the program and ACL under which it
      responds.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4, EDRP Manual 6.1]
            says: >-
              An event calls the resources of its zones and programs. A TDRP call reaches sub-load pockets, and is
              voluntary
            macro: with_event_area
    data_tests:
      - unique_key: {arguments: {columns: [event_id, resource_id]}}
    columns:
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: enrollment_month, data_type: varchar, description: The month whose enrollment gives the resource's values. For a test it can differ from the test's own}
      - {name: program, data_type: varchar, description: "{{ doc('program') }}"}
      - {name: declared_kw, data_type: double, description: "{{ doc('declared_kw') }}"}
      - {name: called_because, data_type: varchar, description: "Why it was called, such as an event in its zone or the first test"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: zone, data_type: varchar, description: "{{ doc('zone') }}"}
      - {name: sub_load_pocket, data_type: varchar, description: "{{ doc('sub_load_pocket') }}"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: account_number, data_type: varchar, description: "{{ doc('account_number') }}"}
      - {name: response_type, data_type: varchar, description: "C (it curtails load), G (it runs a generator) or B (both)"}
      - {name: has_generator, data_type: boolean, description: Whether its enrollment shows a generator}
      - {name: cbl_method, data_type: varchar, description: "How its energy baseline is made: average_day or weather_adjusted"}
      - {name: uses_verified_acl, data_type: boolean, description: Whether the applicable ACL is the Verified ACL}
      - {name: applicable_acl_kw, data_type: double, description: "{{ doc('applicable_acl_kw') }}"}
      - {name: schedule_no, data_type: bigint, description: "Which of the event's sets of hours applies in its area, as event_schedules lists them"}
      - {name: kind, data_type: varchar, description: "{{ doc('event_kind') }}"}
      - {name: is_required, data_type: boolean, description: "Whether it had to respond: an SCR whose declared value is not 0, in an event or a test"}
      - {name: month, data_type: varchar, description: "{{ doc('month') }}. That of the event"}
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}. That of the event"}
      - {name: period_no, data_type: integer, description: "{{ doc('period_no') }}"}
      - {name: cutoff, data_type: timestamptz, description: "Readings are used as they stood at this time: the response deadline, or the run's as-of time if earlier"}
      - {name: event_day, data_type: date, description: The day on which the call began in its area}
      - {name: starts_at, data_type: timestamptz, description: When the call began in its area}

  - name: dropouts
    description: >-
      One row for each call around which a resource's net load or load reads exactly 0 for so long that it may be a gap
      in the data. The hours are those of the zeros, as far from the call as the rule looks.

  - name: call_readings
    description: >-
      One row for each called resource and hour: the response on record at the deadline, or else the meter reading.
      The zeros of a dropout are blank until they are confirmed.

  - name: performance_hours
    description: >-
      One row for each mandatory hour of each required SCR: its reduction, its hourly factors, and whether the hour goes
      into its factor (ICAP Manual 4.12.4.8).
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.8]
            says: >-
              The best four consecutive hours of each event go into a factor, or all hours of a shorter one, and each
              test
            macro: with_best_hours
          - sections: ["Training: Performance factors"]
            says: >-
              An hour's raw factor is its reduction over the declared value, and the adjusted factor is at most 1. A
              better event hour replaces the first test
    data_tests:
      - unique_key: {arguments: {columns: [event_id, resource_id, hour]}}
    columns:
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: hour, data_type: timestamptz, description: "{{ doc('hour') }}"}
      - {name: kind, data_type: varchar, description: "event, test_1 or test_2"}
      - {name: month, data_type: varchar, description: "{{ doc('month') }}. That of the event"}
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}. That of the event"}
      - {name: period_no, data_type: integer, description: "{{ doc('period_no') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: declared_kw, data_type: double, description: "{{ doc('declared_kw') }}"}
      - {name: applicable_acl_kw, data_type: double, description: "{{ doc('applicable_acl_kw') }}"}
      - {name: net_kw, data_type: double, description: "{{ doc('net_kw') }}"}
      - {name: generator_kw, data_type: double, description: "{{ doc('generator_kw') }}"}
      - {name: source, data_type: varchar, description: "{{ doc('source') }}: the response, or else the meter reading"}
      - {name: is_missing, data_type: boolean, description: "Whether the hour has no reading, so that its own reduction is null until the response deadline, and then 0"}
      - {name: own_reduction_kw, data_type: double, description: "The applicable ACL less net load or, for response type G, the generator's output; at least 0. Null if the ACL is needed and unknown, or a reading can still arrive"}
      - {name: reduction_kw, data_type: double, description: "The same, but in the first test raised to the resource's best mandatory event hour of the period"}
      - {name: raw_factor, data_type: double, description: "{{ doc('raw_factor') }}"}
      - {name: adjusted_factor, data_type: double, description: "{{ doc('adjusted_factor') }}"}
      - {name: is_counted, data_type: boolean, description: "{{ doc('is_counted') }}"}

  - name: posted_factors
    description: >-
      One row for each performance factor that NYISO posted.
    columns:
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}. That to which the factor applies"}
      - {name: level, data_type: varchar, description: "Whose factor it is: program, rip or aggregation"}
      - {name: id, data_type: varchar, description: The RIP or the aggregation}
      - {name: factor, data_type: double, description: The performance factor that NYISO posted}
      - {name: month, data_type: varchar, description: "{{ doc('month') }}. Null if the factor is for the whole period"}
      - {name: submitted_at, data_type: timestamptz, description: "{{ doc('submitted_at') }}"}
      - {name: sheet, data_type: varchar, description: "{{ doc('sheet') }}"}
      - {name: line, data_type: bigint, description: "{{ doc('line') }}"}
      - {name: file_no, data_type: bigint, description: "{{ doc('file_no') }}"}
      - {name: file_name, data_type: varchar, description: "{{ doc('file_name') }}"}
      - {name: file_sha256, data_type: varchar, description: "{{ doc('file_sha256') }}"}
      - {name: arrived_at, data_type: timestamptz, description: "{{ doc('arrived_at') }}"}
      - {name: replaced_at, data_type: timestamptz, description: "{{ doc('replaced_at') }}"}
      - {name: source, data_type: varchar, description: "{{ doc('source') }}"}

  - name: resource_factors
    description: >-
      One row for each period with enrollments and each resource with history. Hours come from the prior like period
      and the period before that.
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.8, "Training: Performance factors"]
            says: >-
              A resource's factor averages its hours of the Prior Equivalent Capability Period and the period before
              that
            macro: mean_factor
    data_tests:
      - unique_key: {arguments: {columns: [capability_period, resource_id]}}
    columns:
      - name: capability_period
        data_type: varchar
        description: "{{ doc('capability_period') }}. That to which the factor applies"
        data_tests:
          - relationships: {arguments: {to: ref('auction_months'), field: capability_period}}
      - name: resource_id
        data_type: varchar
        description: "{{ doc('resource_id') }}"
        data_tests:
          - relationships: {arguments: {to: ref('acl'), field: resource_id}}
      - {name: raw_factor, data_type: double, description: "{{ doc('raw_factor') }}. The mean of the hours that go into it, or 1 with none"}
      - {name: factor, data_type: double, description: The same with each hour capped at 1}
      - {name: counted_hours, data_type: bigint, description: "{{ doc('counted_hours') }}"}
      - {name: period_no, data_type: integer, description: "{{ doc('period_no') }}"}

  - name: rip_factor_weights
    description: >-
      One row for each resource of the prior like period: its weight in the factor of the RIP that last enrolled it.
    config:
      meta:
        rules:
          - sections: ["Training: Performance factors"]
            says: A resource weighs in its RIP's factor by its highest declared value
            macro: factor_weights
    columns:
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}. That to which the factor applies"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: highest_declared_kw, data_type: double, description: "Its highest declared value in the same season a year earlier, which is its weight. Null if unknown"}
      - {name: raw_factor, data_type: double, description: "{{ doc('raw_factor') }}. The resource's own, from resource_factors"}
      - {name: performed_kw, data_type: double, description: The weight times the raw factor}
      - {name: counted_hours, data_type: bigint, description: "{{ doc('counted_hours') }}"}
      - {name: period_no, data_type: integer, description: "{{ doc('period_no') }}"}

  - name: rip_factors
    description: >-
      One row for each period and RIP. The factor applies to that RIP's resources with no history.
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [ICAP Manual 4.12.6, "Training: Performance factors"]
            says: The RIP performance factor is the weighted mean of its resources' raw factors
            macro: weighted_factors
    data_tests:
      - unique_key: {arguments: {columns: [capability_period, rip]}}
    columns:
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}. That to which the factor applies"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: raw_factor, data_type: double, description: "{{ doc('raw_factor') }}. The mean of its resources', weighted by highest declared value"}
      - {name: factor, data_type: double, description: "The posted factor, or else the raw factor capped at 1"}
      - name: basis
        data_type: varchar
        description: "{{ doc('posted_or_computed') }}"
        data_tests:
          - accepted_values: {arguments: {values: [posted, computed]}}

  - name: program_factors
    description: >-
      One row for each period: the posted program factor, or else the same arithmetic as a RIP's over every resource
      in this home.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.6, "Training: Performance factors"]
            says: The SCR program performance factor is the weighted mean over all resources
            macro: weighted_factors
    columns:
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}. That to which the factor applies"}
      - {name: raw_factor, data_type: double, description: "{{ doc('raw_factor') }}. The mean of all resources in this home, weighted by highest declared value"}
      - {name: factor, data_type: double, description: "The posted factor, or else the raw factor capped at 1"}
      - {name: basis, data_type: varchar, description: "{{ doc('posted_or_computed') }}"}

  - name: aggregation_factor_hours
    description: >-
      One row for each month, aggregation and hour in which any of that month's members was required, with their
      summed reductions.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.2.1.4, "Training: Performance factors"]
            says: >-
              An aggregation's hourly factor is its members' reductions over their declared values, so one can make up
              for another
            macro: with_best_hours
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}. That to which the factor applies"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: hour, data_type: timestamptz, description: "{{ doc('hour') }}"}
      - {name: members_required, data_type: bigint, description: How many of that month's members with history had to respond in this hour}
      - {name: reduction_kw, data_type: double, description: "The sum of their reductions, none of them capped. Null if any is unknown"}
      - {name: declared_kw, data_type: double, description: "{{ doc('declared_kw') }}. Summed over those members, as it was at the time"}
      - {name: raw_factor, data_type: double, description: "{{ doc('raw_factor') }}"}
      - {name: adjusted_factor, data_type: double, description: "{{ doc('adjusted_factor') }}"}
      - {name: is_counted, data_type: boolean, description: "{{ doc('is_counted') }}"}

  - name: aggregation_factors
    description: >-
      One row for each month and aggregation, with the factor for its members that have history.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.2.1.4, "Training: Performance factors"]
            says: An aggregation's performance factor for a month is the mean of its best hours
            macro: mean_factor
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: computed_factor, data_type: double, description: "The mean adjusted factor of the hours that go into it, or 1 with none. Null if one of them is unknown"}
      - {name: counted_hours, data_type: bigint, description: "{{ doc('counted_hours') }}"}
      - {name: posted_factor, data_type: double, description: "The factor that NYISO posted, if any"}
      - {name: factor, data_type: double, description: "The posted factor, or else the computed one"}

  - name: resource_sales
    description: >-
      One row for each resource and month in a partial-sales report that was in time.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.7]
            says: A partial-sales report must be made in time

  - name: capacity_reductions
    description: >-
      One row for each event or test hour of each required SCR, mandatory or not, with its reduction from the ACL.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.8, "Training: Performance factors"]
            says: >-
              The capacity reduction is the ACL less metered load, or a generator's output. An hour with no data is a
              forced outage
            macro: capacity_reduction_kw

  - name: responders
    description: >-
      One row for each month and accepted resource, with the program and the ACL under which it answers an event.
    config:
      meta:
        rules:
          - sections: [EDRP Manual 2.3, ICAP Manual 4.12.4.7]
            says: An SCR whose capacity was not sold responds as EDRP
          - sections: [MST 5.12.11.1.2, MST 5.12.11.1.5]
            says: Performance is measured from the Verified ACL once verification has closed
          - sections: [MST 5.12.11.1.3.2]
            says: In a month with a Change of Status, performance is measured from no more than the Net ACL

  - name: aggregation_sales
    description: >-
      One row for each month and aggregation: its sales less its purchases, and whether a partial-sales report adds up
      to that and gives no member more than its UCAP can be.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.7]
            says: A partial-sales report must add up to what was sold, and give no member more than its UCAP

  - name: responses
    description: >-
      One row for each reported hour on record at its event's response deadline.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.4.7, ICAP Manual 4.12.4.8]
            says: Performance data that misses the deadline is not used

  - name: call_gaps
    description: >-
      One row for each required call and each gap on which its performance rests.

  - name: resource_history
    description: >-
      One row for each month and accepted SCR, saying whether it has history: as its enrollment says, or else as this
      home's record does.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.6]
            says: Whether a resource has a performance record, or is new
            macro: history_of
