unit_tests:
  - name: cbl_days_printed_example
    model: cbl_days
    description: >
      EDRP Manual 5.2.2 and 5.2.3. For the event of 9 July 2014 the window is that of figure 5-3: 7, 3, 2 and 1 July,
      30 June and 27 to 23 June. Its days have the usage of 5.2.3, where days 1, 3, 5, 6 and 10 are the five highest.
      The highest hour is the 13 of figure 5-2, so the seed value is 0.25 x 13 = 3.25: a day at 3.25 is eligible, and
      one at 3.24 is not.
    given:
      - input: ref('cbl_day_usage')
        format: csv
        rows: |
          event_id,resource_id,has_all_net_hours,days_before,mean_net_kw,highest_net_kw
          E,R,true,1,11,11
          E,R,true,2,8.25,11
          E,R,true,3,5,5
          E,R,true,5,5,5
          E,R,true,6,7.25,9
          E,R,true,7,9.25,12
          E,R,true,8,6.75,8
          E,R,true,9,9.25,11
          E,R,true,12,9,12
          E,R,true,13,6.75,8
          E,R,true,14,7.5,8
          E,R,true,15,6,7
          E,R,true,16,8.25,10
          E,R,true,20,13,13
          E,R,true,21,3.25,4
          E,R,true,22,3.24,4
      - &net_meter
        input: ref('cbl_channels')
        rows: [{event_id: E, resource_id: R, load_channel: net}]
      - {input: ref('calls'), rows: [{event_id: E, resource_id: R, month: 2014-07, event_day: "2014-07-09"}]}
      - {input: ref('days'), rows: [{day: "2014-07-04", is_baseline_holiday: true}]}
      - {input: ref('event_hours'), rows: []}
      - {input: ref('day_ahead_schedules'), rows: []}
      - &cbl_rules
        input: ref('rules')
        format: csv
        rows: |
          month,cbl_low_usage_fraction,cbl_window_days,cbl_basis_days,cbl_weekend_window_days,cbl_weekend_basis_days
          2014-07,0.25,10,5,3,2
    expect:
      format: csv
      rows: |
        day,seed_kw,window_day_no,reason
        2014-07-08,3.25,,day before the event
        2014-07-07,3.25,1,used
        2014-07-06,3.25,,weekend
        2014-07-04,3.25,,holiday
        2014-07-03,3.25,2,not among the highest
        2014-07-02,3.25,3,used
        2014-07-01,3.25,4,not among the highest
        2014-06-30,3.25,5,used
        2014-06-27,3.25,6,used
        2014-06-26,3.25,7,not among the highest
        2014-06-25,3.25,8,not among the highest
        2014-06-24,3.25,9,not among the highest
        2014-06-23,3.25,10,used
        2014-06-19,3.25,,window already full
        2014-06-18,3.25,,window already full
        2014-06-17,3.25,,low usage

  - name: weekend_cbl_days_printed_example
    model: cbl_days
    description: >
      EDRP Manual 5.2.2, figure 5-5. For Saturday 26 July 2014 the window is 19, 12 and 5 July, even with a DADRP
      schedule on one of them. Of 30, 10 and 20 kW the two highest are used.
    given:
      - input: ref('cbl_day_usage')
        format: csv
        rows: |
          event_id,resource_id,has_all_net_hours,days_before,mean_net_kw
          E,R,true,6,900
          E,R,true,7,30
          E,R,true,14,10
          E,R,true,21,20
          E,R,true,28,900
      - *net_meter
      - {input: ref('calls'), rows: [{event_id: E, resource_id: R, month: 2014-07, event_day: "2014-07-26"}]}
      - {input: ref('days'), rows: []}
      - {input: ref('event_hours'), rows: []}
      - {input: ref('day_ahead_schedules'), rows: [{resource_id: R, program: DADRP, hour: "2014-07-05 12:00"}]}
      - *cbl_rules
    expect:
      format: csv
      rows: |
        day,window_day_no,reason
        2014-07-20,,another day of the week
        2014-07-19,1,used
        2014-07-12,2,not among the highest
        2014-07-05,3,used
        2014-06-28,,window already full

  - name: weather_factor_printed_example_and_limits
    model: weather_factors
    description: >
      EDRP Manual 5.2.2 and 5.2.3. HB 8 and 9 average (4 + 5) / 2 = 4.5 on the event day and 4.2 on the basis days, so
      the factor is 4.5 / 4.2. It is kept within 0.8 and 1.2, so 79 / 100 and 121 / 100 are cut and 81 and 119 are not.
      With a reading missing it is 1 (an assumption).
    given:
      - input: ref('cbl_hours')
        format: csv
        rows: |
          event_id,resource_id,days_before,slot,kw
          E,printed,0,-4,4
          E,printed,0,-3,5
          E,printed,2,-4,4.4
          E,printed,2,-3,4
          E,too-low,0,-4,79
          E,too-low,2,-4,100
          E,low,0,-4,81
          E,low,2,-4,100
          E,high,0,-4,119
          E,high,2,-4,100
          E,too-high,0,-4,121
          E,too-high,2,-4,100
          E,missing,0,-4,
          E,missing,2,-4,100
      - {input: ref('events'), rows: [{event_id: E, month: 2014-07}]}
      - {input: ref('rules'), rows: [{month: 2014-07, weather_min_factor: 0.8, weather_max_factor: 1.2}]}
    expect:
      format: csv
      rows: |
        resource_id,weather_factor
        printed,1.0714285714285714
        too-low,0.8
        low,0.81
        high,1.19
        too-high,1.2
        missing,1

  - name: average_day_cbl_printed_example
    model: energy_reductions
    description: >
      EDRP Manual 5.2.3, in kW. The five days average 9.8, 10.4, 8.6 and 6.4 MW; the manual prints 6.5 for
      (5 + 7 + 7 + 7 + 6) / 5. Less loads of 2, 3, 3 and 4 MW, the reductions are 7.8, 7.4, 5.6 and 2.4.
    given:
      - input: ref('cbl_hours')
        format: sql
        rows: |
          select 'E' as event_id, 'R' as resource_id, 'net' as channel, days_before,
              unnest([0, 1, 2, 3]) as slot, 1000 * unnest(mw) as kw
          from (values
              (2, [10, 11, 7, 5]), (7, [9, 12, 9, 7]), (9, [10, 11, 9, 7]), (12, [12, 8, 9, 7]), (16, [8, 10, 9, 6])
          ) as days (days_before, mw)
      - input: ref('call_readings')
        format: csv
        rows: |
          event_id,resource_id,slot,net_kw
          E,R,0,2000
          E,R,1,3000
          E,R,2,3000
          E,R,3,4000
      - *net_meter
      - {input: ref('weather_factors'), rows: []}
    expect:
      rows:
        - {cbl_kw: 9800, reduction_kw: 7800}
        - {cbl_kw: 10400, reduction_kw: 7400}
        - {cbl_kw: 8600, reduction_kw: 5600}
        - {cbl_kw: 6400, reduction_kw: 2400}

  - name: response_types_printed_example_and_floor
    model: energy_reductions
    description: >
      EDRP Manual 5.3 and NYISO's 2022 SCR training, in MW. Type C is 20 - 15 = 5, G is 12 - 10 = 2, B is 10 - 6 = 4, and
      B with two meters is (20 - 18) + (12 - 10) = 4. The weather adjusts 9.8 by 4.5 / 4.2 to 10.5, less 2. Load above
      the CBL gives 0 (an assumption).
    given:
      - input: ref('cbl_channels')
        format: csv
        rows: |
          event_id,resource_id,load_channel
          E,c,net
          E,g,
          E,b,net
          E,b-two-meters,load
          E,weather,net
          E,load-rose,net
      - input: ref('cbl_hours')
        format: csv
        rows: |
          event_id,slot,resource_id,channel,kw
          E,0,c,net,20
          E,0,g,generator,10
          E,0,b,net,10
          E,0,b-two-meters,load,20
          E,0,b-two-meters,generator,10
          E,0,weather,net,9.8
          E,0,load-rose,net,20
      - input: ref('call_readings')
        format: csv
        rows: |
          event_id,slot,resource_id,net_kw,load_kw,generator_kw
          E,0,c,15,,
          E,0,g,,,12
          E,0,b,6,,
          E,0,b-two-meters,6,18,12
          E,0,weather,2,,
          E,0,load-rose,21,,
      - input: ref('weather_factors')
        rows: [{event_id: E, resource_id: weather, weather_factor: "1.0714285714285714"}]
    expect:
      format: csv
      rows: |
        resource_id,reduction_kw
        c,5
        g,2
        b,4
        b-two-meters,4
        weather,8.5
        load-rose,0

  - name: a_missing_reading_or_cbl_is_zero_only_after_the_deadline
    model: energy_reductions
    description: An assumption. A CBL of 100 kW less a load of 30 is 70, whether or not more can arrive.
    given:
      - input: ref('call_readings')
        format: csv
        rows: |
          event_id,resource_id,slot,net_kw,reported_cbl_kw,can_still_arrive
          E,R,0,30,100,true
          E,R,1,,100,true
          E,R,2,30,,true
          E,R,3,,100,false
          E,R,4,30,,false
      - {input: ref('cbl_channels'), rows: [{event_id: E, resource_id: R, load_channel: net, needs_generator_cbl: false}]}
      - {input: ref('cbl_hours'), rows: []}
      - {input: ref('weather_factors'), rows: []}
    expect:
      format: csv
      rows: |
        net_kw,cbl_kw,reduction_kw
        30,100,70
        ,100,
        30,,
        ,100,0
        30,,0

  - name: a_few_net_readings_leave_a_site_its_two_meters
    model: cbl_channels
    description: >
      EDRP Manual 5.3, and an assumption. Of two days with load readings, net ones on one are half, and on both more.
    given:
      - input: ref('cbl_day_usage')
        format: csv
        rows: |
          event_id,resource_id,has_net_meter,mean_load_kw
          E,half,true,500
          E,half,false,500
          E,more,true,500
          E,more,true,500
          E,net-only,true,
      - input: ref('calls')
        format: csv
        rows: |
          event_id,resource_id,response_type
          E,half,B
          E,more,B
          E,net-only,B
      - {input: ref('call_readings'), rows: []}
    expect:
      format: csv
      rows: |
        resource_id,load_channel,needs_generator_cbl
        half,load,true
        more,net,false
        net-only,net,false
