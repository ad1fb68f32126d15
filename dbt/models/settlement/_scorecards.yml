models:
  - name: event_scorecards
    description: >-
      One row for each event or test and resource called: what it delivered against what it declared, and what that
      does to its own factor a year later.
    columns:
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: program, data_type: varchar, description: "{{ doc('program') }}"}
      - {name: declared_kw, data_type: double, description: "{{ doc('declared_kw') }}"}
      - {name: capacity_reduction_kw, data_type: double, description: "The mean reduction below its ACL, or a type G resource's output, in the counted hours. Null if a mandatory hour has no reading"}
      - {name: delivered_share, data_type: double, description: The capacity reduction over the declared value}
      - {name: energy_reduction_kw, data_type: double, description: The mean reduction below its CBL in the event's hours. Null if one lacks a reading or a baseline}
      - {name: factor_without, data_type: double, description: "factor_with, with this call's hours left out of the mean. It is 1 if no others count"}
      - {name: factor_with, data_type: double, description: "Its own factor in factor_period, from the calls so far. Null while a reading is awaited"}
      - {name: factor_change, data_type: double, description: factor_with less factor_without}
      - {name: factor_period, data_type: varchar, description: The like capability period of the next year}
      - {name: remark, data_type: varchar, description: Why a figure is missing or does not count}
      - {name: delivered_rank, data_type: bigint, description: "Its place in the event by delivered_share, from 1. Null if that is unknown"}

  - name: aggregation_scorecards
    description: >-
      One row for each event or test and aggregation that had to respond, with what it does to the aggregation's factor
      a year later if the members stay as they were.
    columns:
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: factor_without, data_type: double, description: "factor_with, with this call's hours left out of the mean. It is 1 if no others count"}
      - {name: factor_with, data_type: double, description: "Its factor in the like period of the next year, from the calls so far. Null while a reading is awaited"}
      - {name: factor_change, data_type: double, description: factor_with less factor_without}

unit_tests:
  - name: a_scorecard_ranks_what_is_known_and_leaves_the_rest_blank
    model: event_scorecards
    description: >
      Each declares 100 kW. `half` gives 40 and 60 kW in its counted hours, and had 1 in last period's test: its factor
      is (1 + 0.4 + 0.6) / 3 with the event, and 1 without. Its energy reduction is 30 kW. `keen` gives 150 kW. Neither
      `silent` nor `awaited` has a reading, and only for `silent` have responses closed.
    given:
      - input: ref('events')
        rows:
          - {event_id: T, response_closes_at: "2021-05-01 17:00"}
          - {event_id: E, response_closes_at: "2021-11-01 17:00"}
          - {event_id: open, response_closes_at: "2999-01-01 17:00"}
      - input: ref('calls')
        format: csv
        rows: |
          event_id,resource_id,schedule_no,period_no,is_required,declared_kw
          E,half,1,4042,true,100
          E,keen,1,4042,true,100
          E,silent,1,4042,true,100
          E,voluntary,1,4042,false,100
          open,awaited,1,4042,true,100
      - input: ref('capacity_reductions')
        format: csv
        rows: |
          event_id,resource_id,hour,is_mandatory,is_missing,own_reduction_kw
          E,half,2021-08-12 13:00,true,false,10
          E,half,2021-08-12 14:00,true,false,40
          E,half,2021-08-12 15:00,true,false,60
          E,keen,2021-08-12 14:00,true,false,150
          E,silent,2021-08-12 14:00,true,true,0
          open,awaited,2021-08-13 14:00,true,true,0
      - input: ref('performance_hours')
        format: csv
        rows: |
          event_id,resource_id,hour,period_no,is_missing,is_counted,adjusted_factor
          T,half,2021-02-12 13:00,4041,false,true,1
          E,half,2021-08-12 13:00,4042,false,false,0.1
          E,half,2021-08-12 14:00,4042,false,true,0.4
          E,half,2021-08-12 15:00,4042,false,true,0.6
          E,keen,2021-08-12 14:00,4042,false,true,1
          E,silent,2021-08-12 14:00,4042,true,true,0
          open,awaited,2021-08-13 14:00,4042,true,true,0
      - input: ref('energy_reductions')
        format: csv
        rows: |
          event_id,resource_id,hour,has_baseline,has_reading,reduction_kw
          E,half,2021-08-12 14:00,true,true,30
          E,silent,2021-08-12 14:00,true,false,0
      - {input: ref('event_hours'), rows: [{event_id: E, schedule_no: 1, hour: "2021-08-12 14:00"}]}
      - {input: ref('months'), rows: []}
    expect:
      format: csv
      rows: |
        resource_id,delivered_rank,capacity_reduction_kw,energy_reduction_kw,factor_without,factor_with
        keen,1,150,,1,1
        half,2,50,30,1,0.6666666666666666
        silent,,,,1,0
        voluntary,,,,,
        awaited,,,,1,
