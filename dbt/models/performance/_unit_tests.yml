unit_tests:
  - name: twelve_hours_of_zeros_around_a_call_are_a_dropout
    model: dropouts
    description: >
      An assumption. The call has HB 14 to 17. HB 10 to 21 is 12 hours and HB 10 to 20 is 11. Zeros that begin or end
      with the call are a curtailment, however long. With no reading after them, HB 6 to 17 is a dropout, and HB 13 to
      17 is one only while more can arrive. A load meter's zeros count although the generator makes net load -50.
    overrides: {macros: {is_visible: "true"}}
    given:
      - input: ref('calls')
        format: sql
        rows: |
          select 'E' as event_id, 1 as schedule_no, '1999-08' as month, 'A' as account_number, true as has_generator,
              resource_id, if(resource_id = 'growing', '2999-01-01', '1999-11-01')::timestamptz as cutoff
          from unnest(['twelve', 'eleven', 'begins-with', 'ends-with', 'unended', 'growing', 'short', 'load']) as ids (resource_id)
      - input: ref('paid_hours')
        format: sql
        rows: |
          select 'E' as event_id, 1 as schedule_no, slot, true as is_event_hour,
              timestamptz '1999-08-02 14:00' + to_hours(slot) as hour
          from range(4) as slots (slot)
      - {input: ref('rules'), rows: [{month: 1999-08, dropout_hours: 12}]}
      - {input: ref('doubtful_readings'), rows: []}
      - input: source('inbox', 'meter')
        format: sql
        rows: |
          select 'S' as source_id, resource_id, null::varchar as account_number, channel, 1 as line,
              null::timestamptz as submitted_at, timestamptz '1999-08-02 00:00' + to_hours(hb) as hour,
              if(hb between first_zero and last_zero, 0, if(channel = 'generator', 50, 80)) as kw
          from (values
              ('twelve', 'net', 10, 21, 40), ('eleven', 'net', 10, 20, 40), ('begins-with', 'net', 14, 35, 40),
              ('ends-with', 'net', 0, 17, 40), ('unended', 'net', 6, 17, 17), ('growing', 'net', 13, 17, 17),
              ('short', 'net', 13, 17, 17), ('load', 'load', 10, 21, 40), ('load', 'generator', -1, -1, 40)
          ) as meters (resource_id, channel, first_zero, last_zero, last_read)
          inner join range(41) as clock (hb) on hb <= last_read
      - input: source('store', 'files')
        rows: [{source_id: S, file_no: 1, status: loaded, arrived_at: "1999-08-04 00:00"}]
      - input: source('store', 'file_spans')
        rows: [{file_no: 1, from_hour: "1999-01-01 00:00", before_hour: "2000-01-01 00:00"}]
      - {input: "source('store', 'decisions')", rows: []}
    expect:
      format: csv
      rows: |
        resource_id,first_hour,last_hour
        twelve,1999-08-02 10:00,1999-08-02 21:00
        unended,1999-08-02 06:00,1999-08-02 17:00
        growing,1999-08-02 13:00,1999-08-02 17:00
        load,1999-08-02 10:00,1999-08-02 21:00

  - name: capacity_reduction_printed_example_and_floors
    model: capacity_reductions
    description: >
      ICAP Manual 4.12.4.8. In NYISO's 2022 SCR training an ACL of 10,000 kW with 9,500 metered is 500, and with 8,000
      is 2,000. Load above the ACL gives 0, an export counts as no load, and type G is its output. No reading gives 0
      once none can arrive. Until then it gives an unknown, as an unknown ACL does.
    given:
      - input: ref('calls')
        format: csv
        rows: |
          event_id,schedule_no,is_required,resource_id,response_type,applicable_acl_kw
          E,1,true,under,C,10000
          E,1,true,over,C,10000
          E,1,true,above-acl,C,10000
          E,1,true,exports,B,10000
          E,1,true,generator,G,10000
          E,1,true,no-reading,C,10000
          E,1,true,awaited,C,10000
          E,1,true,awaited-output,G,10000
          E,1,true,unknown-acl,C,
      - input: ref('call_readings')
        format: csv
        rows: |
          event_id,hour,resource_id,net_kw,generator_kw,can_still_arrive
          E,2021-08-27 14:00,under,9500,,true
          E,2021-08-27 14:00,over,8000,,false
          E,2021-08-27 14:00,above-acl,10001,,false
          E,2021-08-27 14:00,exports,-500,,false
          E,2021-08-27 14:00,generator,9000,300,false
          E,2021-08-27 14:00,no-reading,,,false
          E,2021-08-27 14:00,awaited,,,true
          E,2021-08-27 14:00,awaited-output,9000,,true
          E,2021-08-27 14:00,unknown-acl,9500,,false
      - {input: ref('event_hours'), rows: [{event_id: E, schedule_no: 1, hour: "2021-08-27 14:00"}]}
    expect:
      format: csv
      rows: |
        resource_id,own_reduction_kw,is_missing
        under,500,false
        over,2000,false
        above-acl,0,false
        exports,10000,false
        generator,300,false
        no-reading,0,true
        awaited,,true
        awaited-output,,true
        unknown-acl,,false

  - name: hourly_factor_printed_example
    model: performance_hours
    description: >
      NYISO's 2022 SCR training. On 1,000 kW declared, a reduction of 500 is 0.5. One of 2,000 is a raw 2, adjusted
      to 1.
    given:
      - input: ref('capacity_reductions')
        format: csv
        rows: |
          month,kind,is_mandatory,resource_id,declared_kw,own_reduction_kw
          2021-08,event,true,under,1000,500
          2021-08,event,true,over,1000,2000
      - &no_duties {input: ref('second_test_duties'), rows: []}
      - &best_four {input: ref('rules'), rows: [{month: 2021-08, counted_event_hours: 4}]}
    expect:
      rows:
        - {resource_id: under, raw_factor: 0.5, adjusted_factor: 0.5}
        - {resource_id: over, raw_factor: 2, adjusted_factor: 1}

  - name: the_best_four_hours_count_and_raise_the_first_test
    model: performance_hours
    description: >
      ICAP Manual 4.12.4.8. HB 12 to 15 add up to 1 + 0 + 0.5 + 1 = 2.5 adjusted, and HB 13 to 16 to 2.5 too; the raw
      sums, 2.5 and 3, decide. HB 17 is not mandatory. The first test rises to the best mandatory hour, 150 kW, and the
      second stays at 10.
    given:
      - input: ref('capacity_reductions')
        format: csv
        rows: |
          month,event_id,kind,hour,is_mandatory,declared_kw,own_reduction_kw
          2021-08,E,event,2021-08-02 12:00,true,100,100
          2021-08,E,event,2021-08-02 13:00,true,100,0
          2021-08,E,event,2021-08-02 14:00,true,100,50
          2021-08,E,event,2021-08-02 15:00,true,100,100
          2021-08,E,event,2021-08-02 16:00,true,100,150
          2021-08,E,event,2021-08-02 17:00,false,100,900
          2021-08,T1,test_1,2021-08-20 14:00,true,100,10
          2021-08,T2,test_2,2021-08-30 14:00,true,100,10
      - *no_duties
      - *best_four
    expect:
      format: csv
      rows: |
        hour,reduction_kw,is_counted
        2021-08-02 12:00,100,false
        2021-08-02 13:00,0,true
        2021-08-02 14:00,50,true
        2021-08-02 15:00,100,true
        2021-08-02 16:00,150,true
        2021-08-20 14:00,150,true
        2021-08-30 14:00,10,true

  - name: a_resource_factor_looks_two_and_three_periods_back
    model: resource_factors
    description: >
      ICAP Manual 4.12.4.8. For period 10 the counted hours of periods 8 and 7 give (1.5 + 0.5) / 2 = 1 raw and
      (1 + 0.5) / 2 = 0.75 adjusted. Periods 9 and 6 are outside. With no counted hour the factor is 1.
      A resource whose enrollment says that it has no history has no factor.
    given:
      - {input: ref('auction_months'), rows: [{period_no: 10}]}
      - input: ref('accepted_scrs')
        rows: [{resource_id: R, period_no: 8}, {resource_id: uncalled, period_no: 7}, {resource_id: new, period_no: 8}]
      - input: ref('enrollment_rows')
        rows:
          - {resource_id: R, period_no: 10, program: SCR}
          - {resource_id: new, period_no: 10, program: SCR, has_history: false}
      - {input: ref('resource_history'), rows: []}
      - input: ref('performance_hours')
        format: csv
        rows: |
          resource_id,period_no,hour,is_counted,raw_factor,adjusted_factor
          R,9,2021-02-20 14:00,true,0,0
          R,8,2020-08-20 14:00,true,1.5,1
          R,8,2020-08-20 15:00,false,0,0
          R,7,2020-02-20 14:00,true,0.5,0.5
          R,6,2019-08-20 14:00,true,0,0
    expect:
      rows:
        - {resource_id: R, raw_factor: 1, factor: 0.75, counted_hours: 2}
        - {resource_id: uncalled, raw_factor: 1, factor: 1, counted_hours: 0}

  - name: rip_factor_weights_printed_example
    model: rip_factor_weights
    description: >
      NYISO's 2022 SCR training: 100 x 1.55 = 155, 75 x 0.6 = 45 and 45 x 0 = 0. The weight is the highest declared
      value of the prior like period, and goes to the RIP that was last to enroll the resource in it.
    given:
      - input: ref('resource_factors')
        rows:
          - {period_no: 10, resource_id: "1001", raw_factor: 1.55}
          - {period_no: 10, resource_id: "1002", raw_factor: 0.6}
          - {period_no: 10, resource_id: "1003", raw_factor: 0}
      - input: ref('accepted_scrs')
        format: csv
        rows: |
          period_no,month,resource_id,rip,declared_kw,is_status_known
          8,2016-05,1001,MP 2,100,true
          8,2016-06,1001,MP 1,80,true
          9,2016-11,1001,MP 3,900,true
          8,2016-05,1002,MP 1,75,true
          8,2016-05,1003,MP 1,45,true
    expect:
      format: csv
      rows: |
        resource_id,rip,highest_declared_kw,performed_kw
        1001,MP 1,100,155
        1002,MP 1,75,45
        1003,MP 1,45,0

  - name: rip_factor_printed_example
    model: rip_factors
    description: >
      NYISO's 2022 SCR training: (155 + 45 + 0) / (100 + 75 + 45) = 200 / 220. A ratio of 150 / 100 is capped at 1
      (an assumption), and a posted factor replaces ours.
    given:
      - input: ref('rip_factor_weights')
        format: csv
        rows: |
          capability_period,rip,highest_declared_kw,performed_kw
          Summer 2017,MP 1,100,155
          Summer 2017,MP 1,75,45
          Summer 2017,MP 1,45,0
          Summer 2017,over,100,150
          Summer 2017,posted,100,50
      - input: ref('posted_factors')
        rows: [{capability_period: Summer 2017, level: rip, id: posted, factor: 0.7}]
    expect:
      format: csv
      rows: |
        rip,factor,basis
        MP 1,0.9090909090909091,computed
        over,1,computed
        posted,0.7,posted

  - name: program_factor_printed_example
    model: program_factors
    description: >
      NYISO's 2022 SCR training: the RIP factor's sum over all RIPs, (155 + 45 + 0) / 220. The slide prints a division
      where it multiplies.
    given:
      - input: ref('rip_factor_weights')
        format: csv
        rows: |
          capability_period,rip,highest_declared_kw,performed_kw
          Summer 2017,MP 1,100,155
          Summer 2017,MP 2,75,45
          Summer 2017,MP 3,45,0
      - {input: ref('posted_factors'), rows: []}
    expect:
      format: csv
      rows: |
        capability_period,factor
        Summer 2017,0.9090909090909091

  - name: one_member_makes_up_for_another
    model: aggregation_factor_hours
    description: >
      ICAP Manual 4.12.4.8. Members are not capped, only their ratio: (150 + 0) / 200 = 0.75, and (150 + 100) / 200 =
      1.25, adjusted to 1. A member with no history is left out.
    given:
      - input: ref('resource_history')
        rows:
          - {period_no: 10, resource_id: a, has_history: true}
          - {period_no: 10, resource_id: b, has_history: true}
          - {period_no: 10, resource_id: new, has_history: false}
      - input: ref('performance_hours')
        format: csv
        rows: |
          period_no,hour,resource_id,declared_kw,reduction_kw
          8,2021-08-02 12:00,a,100,150
          8,2021-08-02 12:00,b,100,0
          8,2021-08-02 12:00,new,100,100
          8,2021-08-02 13:00,a,100,150
          8,2021-08-02 13:00,b,100,100
      - *best_four
    expect:
      rows:
        - {hour: "2021-08-02 12:00", raw_factor: 0.75, adjusted_factor: 0.75}
        - {hour: "2021-08-02 13:00", raw_factor: 1.25, adjusted_factor: 1}

  - name: an_aggregation_factor_is_the_mean_of_its_counted_hours
    model: aggregation_factors
    description: >
      ICAP Manual 4.12.4.8. (1 + 0.5) / 2 = 0.75. With no counted hour it is 1, and with an unknown one it is unknown.
      A factor posted for the month wins over one for the period.
    given:
      - input: ref('accepted_scrs')
        rows:
          - {month: 2021-06, aggregation_id: A}
          - {month: 2021-06, aggregation_id: uncalled}
          - {month: 2021-06, aggregation_id: unknown}
          - {month: 2021-06, aggregation_id: posted, capability_period: Summer 2021}
      - input: ref('aggregation_factor_hours')
        format: csv
        rows: |
          month,aggregation_id,hour,is_counted,adjusted_factor
          2021-06,A,2020-08-02 12:00,true,1
          2021-06,A,2020-08-02 13:00,true,0.5
          2021-06,A,2020-08-02 14:00,false,0
          2021-06,unknown,2020-08-02 12:00,true,1
          2021-06,unknown,2020-08-02 13:00,true,
      - input: ref('posted_factors')
        rows:
          - {level: aggregation, id: posted, capability_period: Summer 2021, factor: 0.9}
          - {level: aggregation, id: posted, capability_period: Summer 2021, month: 2021-06, factor: 0.8}
    expect:
      format: csv
      rows: |
        aggregation_id,factor
        A,0.75
        uncalled,1
        unknown,
        posted,0.8

  - name: a_strip_sale_runs_to_the_end_of_its_period
    model: sales
    description: >
      ICAP Manual (2003) 5.2. A strip sold for August runs through October, unless a later month's own strip row takes
      its place (an assumption). A spot sale is for its month alone.
    overrides: {macros: {is_visible: "true"}}
    given:
      - input: ref('stg_sales')
        format: csv
        rows: |
          aggregation_id,month,auction,mw
          A,2021-08,strip,5
          A,2021-08,spot,1
          B,2022-03,strip,5
          B,2022-04,strip,2
    expect:
      format: csv
      rows: |
        aggregation_id,month,auction,mw
        A,2021-08,spot,1
        A,2021-08,strip,5
        A,2021-09,strip,5
        A,2021-10,strip,5
        B,2022-03,strip,5
        B,2022-04,strip,2

  - name: a_report_is_above_a_ucap_that_no_computed_factor_could_reach
    model: resource_sales
    description: >
      ICAP Manual 4.12.4.7.
      1,000 kW x 1.05 x 0.9 is 945 kW at a factor of 1, the most that a computed one can be. At the aggregation's posted
      0.8 it is 756 kW. With no history it is 472.5 kW at the RIP's posted 0.5, and 567 kW at the program's 0.6, which
      is only for a RIP that had nobody a year ago.
    overrides: {macros: {is_visible: "true"}}
    given:
      - {input: ref('auction_months'), rows: [{month: 2021-06, first_day: 2021-06-01}]}
      - {input: ref('enrollment_rows'), rows: []}
      - {input: ref('zones'), rows: [{zone: J, locality: NYC}]}
      - {input: ref('rules_in_force'), rows: [{month: 2021-06, locality: NYC, name: accreditation_factor, value: 0.9}]}
      - input: ref('stg_loss_factors')
        rows: [{transmission_owner: T, voltage_level: V, effective_from: 2021-01-01, loss_factor: 0.05}]
      - input: ref('posted_factors')
        rows:
          - {capability_period: S, level: aggregation, id: posted, factor: 0.8}
          - {capability_period: S, level: rip, id: posted, factor: 0.5}
          - {capability_period: S, level: program, factor: 0.6}
      - input: ref('accepted_scrs')
        format: csv
        rows: |
          month,capability_period,period_no,zone,transmission_owner,voltage_level,declared_kw,resource_id,aggregation_id,rip
          2021-06,S,10,J,T,V,1000,at,A,new
          2021-06,S,10,J,T,V,1000,above,A,new
          2021-06,S,10,J,T,V,1000,at-posted,posted,new
          2021-06,S,10,J,T,V,1000,above-posted,posted,new
          2021-06,S,10,J,T,V,1000,above-rip,A,posted
          2021-06,S,10,J,T,V,1000,above-program,A,new
          2021-06,S,10,J,T,V,1000,rip-computed,A,old
          2020-06,R,8,J,T,V,1000,a-year-ago,A,old
      - input: ref('resource_history')
        format: csv
        rows: |
          month,resource_id,has_history
          2021-06,at,true
          2021-06,above,true
          2021-06,at-posted,true
          2021-06,above-posted,true
          2021-06,above-rip,false
          2021-06,above-program,false
          2021-06,rip-computed,false
      - input: ref('stg_resource_sales')
        format: csv
        rows: |
          month,resource_id,kw
          2021-06,at,945
          2021-06,above,945.001
          2021-06,at-posted,756
          2021-06,above-posted,756.001
          2021-06,above-rip,473
          2021-06,above-program,568
          2021-06,rip-computed,568
    expect:
      format: csv
      rows: |
        resource_id,is_above_highest_ucap
        at,false
        above,true
        at-posted,false
        above-posted,true
        above-rip,true
        above-program,true
        rip-computed,false

  - name: a_report_that_gives_a_member_too_much_does_not_stand
    model: aggregation_sales
    description: "ICAP Manual 4.12.4.7. A report may give no member more than its UCAP."
    given:
      - input: ref('sales')
        rows:
          - {month: 2021-06, aggregation_id: fits, auction: spot, mw: 0.5, is_simulated: false}
          - {month: 2021-06, aggregation_id: above, auction: spot, mw: 0.5, is_simulated: false}
      - input: ref('resource_sales')
        rows:
          - {month: 2021-06, aggregation_id: fits, kw: 500, is_above_highest_ucap: false}
          - {month: 2021-06, aggregation_id: above, kw: 100, is_above_highest_ucap: false}
          - {month: 2021-06, aggregation_id: above, kw: 400, is_above_highest_ucap: true}
    expect:
      rows:
        - {aggregation_id: fits, has_partial_sales_report: true}
        - {aggregation_id: above, has_partial_sales_report: false}

  - name: a_partial_sales_report_says_who_is_sold
    model: sold_resources
    description: >
      ICAP Manual 4.12.4.7. With no report, any sale sells every member. With one, only those it gives kW. Sales that
      add up to 0 sell nobody, and with no sales row at all everybody is taken as sold (an assumption).
    given:
      - input: ref('accepted_scrs')
        format: csv
        rows: |
          month,aggregation_id,resource_id
          2021-06,A,no-report
          2021-06,B,named
          2021-06,B,not-named
          2021-06,C,zero-sales
          2021-06,D,no-sales-row
      - input: ref('aggregation_sales')
        format: csv
        rows: |
          month,aggregation_id,sales_kw,has_partial_sales_report
          2021-06,A,100,false
          2021-06,B,100,true
          2021-06,C,0,false
      - {input: ref('resource_sales'), rows: [{month: 2021-06, aggregation_id: B, resource_id: named, kw: 100}]}
    expect:
      format: csv
      rows: |
        resource_id,is_sold
        no-report,true
        named,true
        not-named,false
        zero-sales,false
        no-sales-row,true

  - name: a_shutdown_lowers_the_acl_that_performance_is_measured_from
    model: responders
    description: >
      Services Tariff 5.12.11.1.3.2. Each ACL is 2,000 kW. A fall of 800 kW that was reported before the month began
      leaves 1,200, once, whether or not the enrollment shows it. One reported later leaves 2,000. With a shutdown, a
      Verified ACL of 1,201 gives way to the 1,200 and one of 1,199 does not (an assumption). With none, 2,100 stands.
    given:
      - input: ref('enrollment_status')
        format: csv
        rows: |
          month,capability_period,status,is_acl_known,incremental_kw,resource_id,acl_basis,net_acl_kw,shutdown_kw
          2021-07,S,accepted,true,0,ahead,supplied,2000,0
          2021-07,S,accepted,true,0,shown,supplied,1200,800
          2021-07,S,accepted,true,0,later,supplied,2000,0
          2021-07,S,accepted,true,0,above,provisional,1200,800
          2021-07,S,accepted,true,0,below,provisional,1200,800
          2021-07,S,accepted,true,0,running,provisional,2000,0
      - input: ref('reported_shutdowns')
        rows:
          - {month: 2021-07, resource_id: ahead, reported_kw: 800, reported_ahead_kw: 800}
          - {month: 2021-07, resource_id: shown, reported_kw: 800, reported_ahead_kw: 800}
          - {month: 2021-07, resource_id: later, reported_kw: 800, reported_ahead_kw: 0}
      - input: ref('verified_acl')
        rows:
          - {capability_period: S, is_final: true, resource_id: above, verified_acl_kw: 1201}
          - {capability_period: S, is_final: true, resource_id: below, verified_acl_kw: 1199}
          - {capability_period: S, is_final: true, resource_id: running, verified_acl_kw: 2100}
      - {input: ref('sold_resources'), rows: []}
    expect:
      format: csv
      rows: |
        resource_id,applicable_acl_kw
        ahead,1200
        shown,1200
        later,2000
        above,1200
        below,1199
        running,2100

  - name: the_second_test_is_on_the_last_month_accepted_by_then
    model: second_test_duties
    description: >
      Services Tariff 5.12.11.1.5. The test is at 14:00 on 25 September. An incremental ACL for October that was accepted
      by then owes it, and one accepted a minute later does not. A rise of 1 kW in September alone owes it too.
    overrides: {macros: {is_visible: "true"}}
    given:
      - input: ref('events')
        format: sql
        rows: |
          select 'T2' as event_id, 'test_2' as kind, 10 as period_no, timestamptz '2021-09-25 14:00' as starts_at, ['J'] as zones
      - input: ref('accepted_scrs')
        format: csv
        rows: |
          period_no,zone,shutdown_kw,resource_id,month,known_at,declared_kw,incremental_kw
          10,J,0,in-time,2021-09,2021-04-01 09:00,500,0
          10,J,0,in-time,2021-10,2021-09-25 14:00,900,400
          10,J,0,later,2021-09,2021-04-01 09:00,500,0
          10,J,0,later,2021-10,2021-09-25 14:01,900,400
          10,J,0,taken-back,2021-09,2021-08-01 09:00,501,400
          10,J,0,taken-back,2021-10,2021-09-01 09:00,500,400
          10,J,0,level,2021-09,2021-08-01 09:00,500,400
          10,J,0,level,2021-10,2021-09-01 09:00,500,400
      - input: ref('first_test_calls')
        rows:
          - {period_no: 10, event_id: T1, resource_id: in-time, declared_kw: 500}
          - {period_no: 10, event_id: T1, resource_id: later, declared_kw: 500}
          - {period_no: 10, event_id: T1, resource_id: taken-back, declared_kw: 500}
          - {period_no: 10, event_id: T1, resource_id: level, declared_kw: 500}
      - {input: ref('stg_load_changes'), rows: []}
      - {input: ref('responses'), rows: []}
      - {input: ref('event_hours'), rows: []}
    expect:
      rows:
        - {resource_id: in-time, enrollment_month: 2021-10, declared_kw: 900, called_because: incremental ACL}
        - {resource_id: taken-back, enrollment_month: 2021-10, declared_kw: 500, called_because: incremental ACL}

  - name: the_verified_acl_applies_once_verification_has_closed
    model: responders
    description: >
      Services Tariff 5.12.11.1.2 and 5.12.11.1.5. Each site has a Net ACL of 1,000 kW and a Verified ACL of 800. The
      800 applies to a provisional or incremental month once it is final, and one that is unknown leaves none.
    given:
      - input: ref('enrollment_status')
        format: csv
        rows: |
          capability_period,resource_id,status,acl_basis,incremental_kw,is_acl_known,net_acl_kw,shutdown_kw
          Summer 2021,provisional,accepted,provisional,0,true,1000,0
          Summer 2021,incremental,accepted,computed,300,true,1000,0
          Summer 2021,plain-month,accepted,computed,0,true,1000,0
          Summer 2021,still-open,accepted,provisional,0,true,1000,0
          Summer 2021,unknown,accepted,provisional,0,true,1000,0
      - input: ref('verified_acl')
        format: csv
        rows: |
          capability_period,resource_id,is_final,verified_acl_kw,unknown_because
          Summer 2021,provisional,true,800,
          Summer 2021,incremental,true,800,
          Summer 2021,plain-month,true,800,
          Summer 2021,still-open,false,800,
          Summer 2021,unknown,true,800,a reading is missing
      - {input: ref('sold_resources'), rows: []}
      - {input: ref('reported_shutdowns'), rows: []}
    expect:
      format: csv
      rows: |
        resource_id,applicable_acl_kw
        provisional,800
        incremental,800
        plain-month,1000
        still-open,1000
        unknown,
