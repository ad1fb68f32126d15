unit_tests:
  - name: a_report_lowers_the_months_that_had_not_begun
    model: reported_shutdowns
    description: >
      Services Tariff 5.12.11.1.3.2. Each reports a fall of 800 kW from 1 July: a minute before July, or as it begins.
      `raised` had said 500 kW in June. The fall of `old` began by the ACL's first peak day, so the ACL has it already.
    given:
      - input: ref('accepted_scrs')
        format: sql
        rows: select '2021-07' as month, 10 as period_no, 'J' as zone, unnest(['ahead', 'later', 'raised', 'old']) as resource_id
      - {input: ref('auction_months'), rows: [{month: 2021-07, first_day: 2021-07-01, last_day: 2021-07-31}]}
      - {input: ref('peak_hour_coverage'), rows: [{period_no: 8, zone: J, first_peak_day: 2020-07-09}]}
      - input: ref('reported_load_changes')
        format: csv
        rows: |
          resource_id,kind,starts_on,began_on,kw
          ahead,status,2021-07-01,2021-07-01,800
          later,status,2021-07-01,2021-07-01,800
          raised,status,2021-07-01,2021-07-01,800
          old,status,2020-07-09,2020-07-09,800
      - input: ref('stg_load_changes')
        format: csv
        rows: |
          resource_id,kind,starts_on,kw,submitted_at,file_no,line
          ahead,status,2021-07-01,800,2021-06-30 23:59,1,2
          later,status,2021-07-01,800,2021-07-01 00:00,1,3
          raised,status,2021-07-01,500,2021-06-10 09:00,1,4
          raised,status,2021-07-01,800,2021-07-10 09:00,2,2
    expect:
      rows:
        - {resource_id: ahead, reported_kw: 800, reported_ahead_kw: 800}
        - {resource_id: later, reported_kw: 800, reported_ahead_kw: 0}
        - {resource_id: raised, reported_kw: 800, reported_ahead_kw: 500}

  - name: generation_must_fit_the_nameplate_and_the_response_type
    model: enrollment_checks
    description: >
      ICAP Manual 4.12.2 and NYISO's 2022 SCR training. 100 kW on a nameplate of 100 kW meets both limits; 101 kW on it,
      or a nameplate of 99 kW, does not. Type C subscribes only load, and type G only generation. A generator that is
      not subscribed may be of any size.
    given:
      - input: ref('enrollment_rows')
        format: csv
        rows: |
          month,resource_id,response_type,subscribed_load_kw,subscribed_generation_kw,generator_nameplate_kw
          2021-06,at-both-limits,G,0,100,100
          2021-06,above-nameplate,G,0,101,100
          2021-06,small-nameplate,G,0,99,99
          2021-06,c-generates,C,50,1,100
          2021-06,g-curtails,G,1,50,100
          2021-06,b-does-both,B,50,50,100
          2021-06,standby-set,C,50,0,99
      - {input: ref('aggregations'), rows: []}
      - {input: ref('rules'), rows: [{month: 2021-06, nameplate_min_kw: 100}]}
    expect:
      format: csv
      rows: |
        resource_id,rejections
        at-both-limits,[]
        above-nameplate,[Subscribed generation is above the nameplate of 100 kW]
        small-nameplate,[The nameplate is under 100 kW]
        c-generates,[Response type C cannot subscribe generation]
        g-curtails,[Response type G cannot subscribe load]
        b-does-both,[]
        standby-set,[]

  - name: an_account_has_one_rip_and_an_aggregation_one_zone
    model: enrollment_checks
    description: >
      NYISO's 2022 SCR training. Two RIPs claim account 1, so both are rejected. Aggregation A is in zone J and belongs
      to RIP X, so a member in zone K, or of RIP Y, is rejected.
    given:
      - input: ref('enrollment_rows')
        format: csv
        rows: |
          month,resource_id,account_number,rip,zone,aggregation_id
          2021-06,first-claim,1,X,J,
          2021-06,second-claim,1,Y,J,
          2021-06,member,2,X,J,A
          2021-06,other-zone,3,X,K,A
          2021-06,other-rip,4,Y,J,A
      - {input: ref('aggregations'), rows: [{month: 2021-06, aggregation_id: A, rip: X, zone: J}]}
      - {input: ref('rules'), rows: []}
    expect:
      format: csv
      rows: |
        resource_id,rejections
        first-claim,[Account 1 is enrolled by two RIPs]
        second-claim,[Account 1 is enrolled by two RIPs]
        member,[]
        other-zone,[Aggregation A is in zone J]
        other-rip,[Aggregation A belongs to another RIP]

  - name: a_provisional_acl_is_open_in_the_first_three_periods_with_a_rip
    model: enrollment_status
    description: >
      Services Tariff 5.12.11.1.2. The site has under 20 hours to report each time, so only the count stands in its
      way: periods 1 to 3 are accepted, and the fourth is not. The count runs from the first enrollment, also one that
      was not provisional, and through periods with none.
    given:
      - input: ref('enrollment_candidates')
        format: csv
        rows: |
          step,month,period_no,resource_id,rip,program,acl_basis,provisional_acl_kw,hours_to_report,rejections
          1,2020-05,1,new,X,SCR,provisional,500,19,[]
          2,2020-11,2,new,X,SCR,provisional,500,19,[]
          3,2021-05,3,new,X,SCR,provisional,500,19,[]
          4,2021-11,4,new,X,SCR,provisional,500,19,[]
          1,2020-05,1,old,X,SCR,supplied,,,[]
          4,2021-11,4,old,X,SCR,provisional,500,19,[]
      - input: ref('enrollment_rows')
        rows:
          - {month: 2020-05, resource_id: new}
          - {month: 2020-11, resource_id: new}
          - {month: 2021-05, resource_id: new}
          - {month: 2021-11, resource_id: new}
          - {month: 2021-11, resource_id: old}
      - {input: ref('auction_months'), rows: [{month: 2020-05}, {month: 2020-11}, {month: 2021-05}, {month: 2021-11}]}
      - input: ref('rules')
        format: csv
        rows: |
          month,provisional_max_periods,acl_hour_count
          2020-05,3,20
          2020-11,3,20
          2021-05,3,20
          2021-11,3,20
    expect:
      rows:
        - {month: 2020-05, resource_id: new, status: accepted}
        - {month: 2020-11, resource_id: new, status: accepted}
        - {month: 2021-05, resource_id: new, status: accepted}
        - {month: 2021-11, resource_id: new, status: rejected}
        - {month: 2021-11, resource_id: old, status: rejected}

  - name: a_provisional_acl_is_renewed_only_after_under_20_hours_to_report
    model: enrollment_status
    description: >
      Services Tariff 5.12.11.1.2. After 19 hours it is open again, and after 20 it is not. After an unknown number the
      status is unknown in every month, unless NYISO has accepted it.
    given:
      - input: ref('enrollment_candidates')
        format: csv
        rows: |
          step,month,period_no,resource_id,rip,program,acl_basis,provisional_acl_kw,hours_to_report,is_acl_known,nyiso_status,rejections
          1,2020-05,1,had-19,X,SCR,provisional,500,19,true,,[]
          1,2020-05,1,had-20,X,SCR,provisional,500,20,true,,[]
          1,2020-05,1,unknown,X,SCR,provisional,500,,true,,[]
          1,2020-05,1,told,X,SCR,provisional,500,,true,,[]
          2,2021-05,3,had-19,X,SCR,provisional,500,40,true,,[]
          2,2021-05,3,had-20,X,SCR,provisional,500,40,true,,[]
          2,2021-05,3,unknown,X,SCR,provisional,500,40,true,,[]
          2,2021-05,3,told,X,SCR,provisional,500,40,true,accepted,[]
          3,2021-06,3,unknown,X,SCR,provisional,500,40,true,,[]
          3,2021-06,3,told,X,SCR,provisional,500,40,true,,[]
      - input: ref('enrollment_rows')
        format: csv
        rows: |
          month,resource_id
          2021-05,had-19
          2021-05,had-20
          2021-05,unknown
          2021-06,unknown
          2021-06,told
      - {input: ref('auction_months'), rows: [{month: 2020-05}, {month: 2021-05}, {month: 2021-06}]}
      - {input: ref('rules'), rows: [{month: 2021-05, acl_hour_count: 20}, {month: 2021-06, acl_hour_count: 20}]}
    expect:
      format: csv
      rows: |
        month,resource_id,status,is_status_known
        2021-05,had-19,accepted,true
        2021-05,had-20,rejected,true
        2021-05,unknown,accepted,false
        2021-06,unknown,accepted,false
        2021-06,told,accepted,true

  - name: only_a_new_rip_may_change_the_cbl_method_within_a_period
    model: enrollment_status
    description: EDRP Manual 5.2.1. Both sites change their method for June, and one of them also its RIP.
    given:
      - input: ref('enrollment_candidates')
        format: csv
        rows: |
          step,month,period_no,resource_id,rip,cbl_method,rejections
          1,2021-05,1,stays,X,average_day,[]
          1,2021-05,1,moves,X,average_day,[]
          2,2021-06,1,stays,X,weather_adjusted,[]
          2,2021-06,1,moves,Y,weather_adjusted,[]
      - input: ref('enrollment_rows')
        rows: [{month: 2021-06, resource_id: stays}, {month: 2021-06, resource_id: moves}]
      - {input: ref('auction_months'), rows: [{month: 2021-05}, {month: 2021-06}]}
      - {input: ref('rules'), rows: []}
    expect:
      rows: [{resource_id: stays, status: rejected}, {resource_id: moves, status: accepted}]

  - name: a_row_that_nyiso_turned_down_ends_no_other_rips_enrollment
    model: enrollment_rows
    description: >
      An assumption.
      RIP X enrolls each site from May. A later row of RIP Y takes the site over, unless NYISO rejected or denied that
      row. A denied row of X itself replaces X's earlier one.
    given:
      - input: ref('auction_months')
        rows: [{month: 2021-07, period_no: 4042, enrollment_cutoff: "2021-06-04 17:00"}]
      - input: ref('stg_enrollments')
        format: csv
        rows: |
          resource_id,rip,program,effective_month,status,nyiso_status,submitted_at
          rejected,X,SCR,2021-05,enrolled,,2021-04-01
          rejected,Y,SCR,2021-07,enrolled,rejected,2021-06-01
          denied,X,SCR,2021-05,enrolled,,2021-04-01
          denied,Y,SCR,2021-07,enrolled,denied,2021-06-01
          taken,X,SCR,2021-05,enrolled,,2021-04-01
          taken,Y,SCR,2021-07,enrolled,,2021-06-01
          own,X,SCR,2021-05,enrolled,,2021-04-01
          own,X,SCR,2021-07,enrolled,denied,2021-06-01
      - {input: ref('stg_aggregation_moves'), rows: []}
    expect:
      format: csv
      rows: |
        resource_id,rip,effective_month,refused_rival_rows
        rejected,X,2021-05,1
        denied,X,2021-05,1
        taken,Y,2021-07,0
        own,X,2021-07,0

  - name: the_net_acl_bounds_the_declared_value_and_an_incremental_acl_has_limits
    model: enrollment_status
    description: >
      Services Tariff 5.12.11.1.3.2 and 5.12.11.1.5. 1,000 + 300 - 400 is a Net ACL of 900 kW, which may be declared
      and 901 may not. An increment needs an ACL above 500 kW, and is 20% to 100% of it: 200 to 1,000 kW on 1,000.
    given:
      - input: ref('enrollment_candidates')
        format: csv
        rows: |
          step,month,resource_id,program,acl_basis,is_acl_known,supplied_acl_kw,incremental_kw,shutdown_kw,declared_kw,rejections
          1,2021-06,at-net,SCR,supplied,true,1000,300,400,900,[]
          1,2021-06,above-net,SCR,supplied,true,1000,300,400,901,[]
          1,2021-06,acl-500,SCR,supplied,true,500,250,0,100,[]
          1,2021-06,acl-501,SCR,supplied,true,501,250,0,100,[]
          1,2021-06,adds-199,SCR,supplied,true,1000,199,0,100,[]
          1,2021-06,adds-200,SCR,supplied,true,1000,200,0,100,[]
          1,2021-06,adds-1000,SCR,supplied,true,1000,1000,0,100,[]
          1,2021-06,adds-1001,SCR,supplied,true,1000,1001,0,100,[]
      - input: ref('enrollment_rows')
        format: csv
        rows: |
          month,resource_id
          2021-06,at-net
          2021-06,above-net
          2021-06,acl-500
          2021-06,acl-501
          2021-06,adds-199
          2021-06,adds-200
          2021-06,adds-1000
          2021-06,adds-1001
      - {input: ref('auction_months'), rows: [{month: 2021-06}]}
      - input: ref('rules')
        rows:
          - {month: 2021-06, incremental_acl_above_kw: 500, incremental_min_fraction: 0.2, incremental_max_fraction: 1}
    expect:
      format: csv
      rows: |
        resource_id,net_acl_kw,status
        at-net,900,accepted
        above-net,900,rejected
        acl-500,750,rejected
        acl-501,751,accepted
        adds-199,1199,rejected
        adds-200,1200,accepted
        adds-1000,2000,accepted
        adds-1001,2001,rejected
