unit_tests:
  - name: generators_that_may_not_be_eligible_are_named
    model: generator_quality
    description: >
      ICAP Manual 4.12.2 and 4.12.4.4. April 2022 needs a report of the peak of 2020, and May 2022 one of 2021. Output
      of 1,000 kW on an ACL of 1,000 is in order, and 1,001 is not. A baseline of 0 kW is in order, and 1 kW is not.
    given:
      - input: ref('accepted_scrs')
        format: csv
        rows: |
          month,period_no,resource_id,subscribed_generation_kw
          2022-04,4043,reported-2020,100
          2022-05,4044,reported-2020,100
          2022-05,4044,curtails,0
      - input: ref('stg_peak_generation')
        rows: [{resource_id: reported-2020, hour: "2020-07-27 17:00", submitted_at: "2020-10-01 09:00"}]
      - input: ref('calls')
        format: csv
        rows: |
          month,event_id,resource_id,response_type,is_required,applicable_acl_kw
          2021-08,test,at-limits,G,true,1000
          2021-08,test,over,G,true,1000
      - input: ref('call_readings')
        rows:
          - {event_id: test, resource_id: at-limits, generator_kw: 1000}
          - {event_id: test, resource_id: over, generator_kw: 1001}
      - input: ref('cbl')
        rows:
          - {event_id: test, resource_id: at-limits, generator_cbl_kw: 0}
          - {event_id: test, resource_id: over, generator_cbl_kw: 1}
      - {input: ref('nyca_load'), rows: []}
      - {input: "source('inbox', 'meter')", rows: []}
      - {input: "source('store', 'files')", rows: []}
      - {input: "source('store', 'file_spans')", rows: []}
    expect:
      format: csv
      rows: |
        month,resource_id,problem
        2022-05,reported-2020,peak_generation_unreported
        2021-08,over,generator_above_acl
        2021-08,over,generator_normally_runs
