unit_tests:
  - name: a_file_out_of_scale_with_its_site_is_doubted
    model: doubtful_readings
    description: >
      An assumption.
      Each site read 100 kW in file 1, so 1,000 and 1 kW are in scale in file 2, and 1,001 and 0.99 are not. The same
      holds beside an ACL of 100 kW. A second and third wrong file do not become the norm. One reading, a generator, and
      the hours of a call are not judged. A replaced version counts, but not once two files in use disagree with it.
    given:
      - {input: ref('rules'), format: sql, rows: "select strftime(as_of(), '%Y-%m') as month, 10 as meter_max_ratio, 100 as meter_min_divisor"}
      - {input: ref('paid_hours'), rows: [{hour: "1999-08-02 14:00"}, {hour: "1999-08-02 15:00"}]}
      - input: ref('stg_enrollments')
        rows:
          - {resource_id: at-acl, effective_month: 1999-05, acl_kw: 100, arrived_at: "1999-01-01 00:00"}
          - {resource_id: over-acl, effective_month: 1999-05, acl_kw: 100, arrived_at: "1999-01-01 00:00"}
          - {resource_id: under-acl, effective_month: 1999-05, acl_kw: 100, arrived_at: "1999-01-01 00:00"}
      - input: source('inbox', 'meter')
        format: sql
        rows: &scaled_readings |
          select file_no::varchar as source_id, resource_id, null::varchar as account_number, kw::double as kw,
              if(resource_id = 'generator', 'generator', 'net') as channel, date '1999-08-02' as day, kw::double as highest_kw,
              timestamptz '1999-08-02 00:00' + to_hours(slot + if(resource_id = 'called' and file_no = 2, 14, 0)) as hour
          from (
              select resource_id, unnest(levels) as kw, generate_subscripts(levels, 1) - 1 as file_no
              from (values
                  ('ten-times', [null, 100, 1000]), ('over', [null, 100, 1001]), ('hundredth', [null, 100, 1]),
                  ('under', [null, 100, 0.99]), ('at-acl', [null, 1000]), ('over-acl', [null, 1001]),
                  ('under-acl', [null, 0.99]), ('again', [null, 100, 5000, 5000, 5000]), ('single', [null, 100, 5000]),
                  ('generator', [null, 100, 5000]), ('called', [null, 100, 0.5]), ('overwritten', [100, 5000]),
                  ('corrected', [5000000, 100, 100])
              ) as sites (resource_id, levels)
          )
          inner join range(2) as slots (slot) on slot = 0 or resource_id != 'single' or file_no = 1
          where kw is not null
      - {input: "source('inbox', 'meter_days')", format: sql, rows: *scaled_readings}
      - input: source('store', 'files')
        format: sql
        rows: |
          select file_no, file_no::varchar as source_id, greatest(file_no, 1)::varchar as name, source_id as sha256,
              'loaded' as status, timestamptz '1999-08-04 00:00' as arrived_at
          from range(5) as files (file_no)
      - input: source('store', 'file_spans')
        format: sql
        rows: |
          select file_no, timestamptz '1999-01-01' as from_hour, timestamptz '2000-01-01' as before_hour,
              if(file_no = 0, timestamptz '1999-08-04 00:00', null) as replaced_at
          from range(5) as files (file_no)
      - {input: "source('store', 'decisions')", rows: []}
    expect:
      format: csv
      rows: |
        site,file_no,median_kw,known_kw
        over,2,1001,100
        under,2,0.99,100
        over-acl,1,1001,100
        under-acl,1,0.99,100
        again,2,5000,100
        again,3,5000,100
        again,4,5000,100
        overwritten,1,5000,100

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
      - {input: ref('doubtful_readings'), rows: []}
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
