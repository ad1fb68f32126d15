unit_tests:
  - name: the_highest_of_a_utilitys_programs_counts
    model: peak_hour_adjustments
    description: >
      ICAP Manual 4.12.4.9.1. Two programs of 300 and 100 kW in one hour add 300 kW. A later row of 100 kW for the same
      program corrects the 300.
    given:
      - input: ref('enrollment_rows')
        rows:
          - {month: 2021-05, resource_id: two, period_no: 10, zone: J, program: SCR}
          - {month: 2021-05, resource_id: corrected, period_no: 10, zone: J, program: SCR}
      - {input: ref('auction_months'), rows: [{month: 2021-05, enrollment_cutoff: "2021-04-06 17:00"}]}
      - {input: ref('peak_hours'), rows: [{period_no: 8, zone: J, hour: "2020-07-06 14:00"}]}
      - input: ref('stg_adjustments')
        format: csv
        rows: |
          resource_id,hour,program,utility_program,kw,submitted_at,file_no,line
          two,2020-07-06 14:00,TO,CSRP,300,2021-03-01,1,2
          two,2020-07-06 14:00,TO,DLRP,100,2021-03-02,1,3
          corrected,2020-07-06 14:00,TO,CSRP,300,2021-03-01,1,4
          corrected,2020-07-06 14:00,TO,CSRP,100,2021-03-02,1,5
    expect:
      rows: [{resource_id: two, reduction_kw: 300}, {resource_id: corrected, reduction_kw: 100}]

  - name: cmd_printed_example
    model: acl
    description: >
      NYISO's 2022 SCR training: a Net ACL of 10,000 kW less 1,000 kW declared is a CMD of 9,000 kW. With a shutdown
      it is 7,000 - 1,000. An EDRP resource has no ACL.
    given:
      - input: ref('enrollment_status')
        format: csv
        rows: |
          resource_id,program,acl_kw,net_acl_kw,declared_kw
          printed,SCR,10000,10000,1000
          shutdown,SCR,10000,7000,1000
          edrp,EDRP,,,1000
    expect:
      rows:
        - {resource_id: printed, cmd_kw: 9000}
        - {resource_id: shutdown, cmd_kw: 6000}

  - name: acl_is_the_mean_of_the_20_highest_of_40_hours
    model: acl_options
    description: >
      Services Tariff 5.12.11.1.1. The 40 peak hours read 10, 20, ... 400 kW. The 20 highest are 210 to 400, whose
      mean is (210 + 400) / 2 = 305.
    given:
      - {input: ref('enrollment_rows'), rows: [{month: 2021-06, resource_id: R, program: SCR}]}
      - input: ref('peak_hour_readings')
        format: sql
        rows: |
          select '2021-06' as month, 'R' as resource_id, to_timestamp(3600 * n) as hour, 10.0 * n as net_kw
          from generate_series(1, 40) as hours (n)
      - {input: ref('peak_hour_adjustments'), rows: []}
      - {input: ref('rules'), rows: [{month: 2021-06, acl_hour_count: 20}]}
    expect:
      rows: [{acl_kw: 305, missing_hours: 0}]

  - name: a_peak_hour_adds_back_reductions
    model: acl_hours
    description: >
      Services Tariff 5.12.11.1.1, with 2 hours used for 20. An hour is the greater of net load plus its reduction and
      the DSASP baseline: 100 + 50 = 150 beats 149, and 151 beats 100 + 50. An export counts as 0, so -30 gives 0 + 20.
    given:
      - input: ref('enrollment_status')
        rows: [{month: 2021-06, resource_id: R, acl_basis: computed, adjustments_month: 2021-06}]
      - input: ref('peak_hour_readings')
        format: csv
        rows: |
          month,resource_id,hour,net_kw
          2021-06,R,2020-07-20 13:00,100
          2021-06,R,2020-07-20 14:00,100
          2021-06,R,2020-07-20 15:00,-30
          2021-06,R,2020-07-20 16:00,140
      - input: ref('peak_hour_adjustments')
        format: csv
        rows: |
          adjustments_month,resource_id,hour,reduction_kw,dsasp_baseline_kw
          2021-06,R,2020-07-20 13:00,50,149
          2021-06,R,2020-07-20 14:00,50,151
          2021-06,R,2020-07-20 15:00,20,
      - {input: ref('rules'), rows: [{month: 2021-06, acl_hour_count: 2}]}
    expect:
      format: csv
      rows: |
        hour,value_kw,is_used
        2020-07-20 13:00,150,true
        2020-07-20 14:00,151,true
        2020-07-20 15:00,20,false
        2020-07-20 16:00,140,false

  - name: a_provisional_acl_is_verified_on_enough_hours
    model: verification_spans
    description: >
      Services Tariff 5.12.11.1.2, with 2 hours for 20. With two hours to report the ACL is (300 + 100) / 2 = 200. With
      one, the provisional 500 kW stands. With hours to report and no data it is 0. Only two readings give a running ACL.
      A verification that was missed gives 0, whatever the readings.
    given:
      - input: ref('accepted_scrs')
        format: csv
        rows: |
          month,capability_period,resource_id,rip,acl_basis,provisional_acl_kw
          2021-06,Summer 2021,enough,prompt,provisional,500
          2021-06,Summer 2021,too-few,prompt,provisional,500
          2021-06,Summer 2021,no-data,prompt,provisional,500
          2021-06,Summer 2021,not-filed,late,provisional,500
      - input: ref('duty_outcomes')
        format: csv
        rows: |
          kind,subject,rip,outcome
          verification,Summer 2021,late,missed
          verification,Summer 2021,prompt,sent
          peak-demand,Summer 2021,prompt,missed
      - input: ref('verification_hours')
        format: csv
        rows: |
          span,resource_id,hour,net_kw,value_kw
          Summer 2021,enough,2021-07-20 13:00,300,300
          Summer 2021,enough,2021-07-20 14:00,100,100
          Summer 2021,too-few,2021-07-20 14:00,100,100
          Summer 2021,no-data,2021-07-20 14:00,,0
          Summer 2021,not-filed,2021-07-20 14:00,100,100
      - {input: ref('rules'), rows: [{month: 2021-06, acl_hour_count: 2}]}
    expect:
      rows:
        - {resource_id: enough, acl_kw: 200, has_running_acl: true}
        - {resource_id: too-few, acl_kw: 500, has_running_acl: false}
        - {resource_id: no-data, acl_kw: 0, has_running_acl: false}
        - {resource_id: not-filed, acl_kw: 0, has_running_acl: true}

  - name: an_incremental_acl_is_verified_on_its_two_highest_months
    model: verified_acl
    description: >
      Services Tariff 5.12.11.1.5. Of 900, 600 and 300 kW the mean of the two highest is 750. An unreported month adds
      a zero: (900 + 600 + 0) / 3 = 500. While verification is open it adds nothing, and nor does a month with too few
      readings so far.
    given:
      - input: ref('verification_spans')
        format: csv
        rows: |
          capability_period,resource_id,acl_kw,is_unreported,has_running_acl
          closed,reported,300,false,true
          closed,reported,900,false,true
          closed,reported,600,false,true
          closed,one-unreported,900,false,true
          closed,one-unreported,600,false,true
          closed,one-unreported,0,true,false
          open,running,900,false,true
          open,running,450,false,false
          open,running,0,true,false
          open,unread,0,true,false
      - {input: ref('verification_gaps'), rows: []}
      - input: ref('auction_months')
        rows:
          - {month: 2021-06, capability_period: closed, verification_closes_at: "2000-01-14 17:00"}
          - {month: 2021-06, capability_period: open, verification_closes_at: "3000-01-14 17:00"}
      - {input: ref('rules'), rows: [{month: 2021-06, incremental_verified_months: 2}]}
    expect:
      rows:
        - {resource_id: reported, verified_acl_kw: 750}
        - {resource_id: one-unreported, verified_acl_kw: 500}
        - {resource_id: running, verified_acl_kw: 900}
        - {resource_id: unread, verified_acl_kw: null}
