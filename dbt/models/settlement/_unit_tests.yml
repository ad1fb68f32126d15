unit_tests:
  - name: an_hour_is_paid_at_lbmp_beyond_its_schedule
    model: energy_payment_hours
    description: >
      ICAP Manual 4.12.8 and EDRP Manual 5.4.2. The first hour of the guarantee example in NYISO's 2022 SCR training is
      2 MWh x $400 = $800, and 2 x (500 - 400) = $200 below the strike price. A strike price of $501 counts as $500.
      A schedule of 3 MW x 0.5 leaves 0.5 MWh. EDRP gets the higher of $500 and LBMP (an assumption), with no guarantee.
    overrides: {macros: {is_visible: "true"}}
    given:
      - input: ref('calls')
        format: csv
        rows: |
          event_id,schedule_no,month,resource_id,program,zone,aggregation_id
          E,1,2021-08,printed,SCR,J,A
          E,1,2021-08,high-strike,SCR,J,B
          E,1,2021-08,scheduled,SCR,J,A
          E,1,2021-08,awaited,SCR,J,A
          E,1,2021-08,edrp-below,EDRP,J,
          E,1,2021-08,edrp-above,EDRP,K,
      - input: ref('energy_reductions')
        format: sql
        rows: |
          select 'E' as event_id, timestamptz '2021-08-27 14:00' as hour, 2000 as reduction_kw, true as has_baseline,
              true as has_reading, unnest(['printed', 'high-strike', 'scheduled', 'edrp-below', 'edrp-above']) as resource_id
          union all select 'E', timestamptz '2021-08-27 14:00', null, true, false, 'awaited'
      - input: ref('stg_lbmp')
        rows: [{zone: J, hour: "2021-08-27 14:00", price: 400}, {zone: K, hour: "2021-08-27 14:00", price: 501}]
      - input: ref('strike_prices')
        rows:
          - {month: 2021-08, aggregation_id: A, strike_price_usd_per_mwh: 500}
          - {month: 2021-08, aggregation_id: B, strike_price_usd_per_mwh: 501}
      - input: ref('day_ahead_schedules')
        rows: [{resource_id: scheduled, hour: "2021-08-27 14:00", kw: 3000, contribution_fraction: 0.5}]
      - input: ref('paid_hours')
        rows: [{event_id: E, schedule_no: 1, hour: "2021-08-27 14:00", has_edrp_floor: true}]
      - {input: ref('events'), rows: [{event_id: E, is_test: false}]}
      - input: ref('rules')
        rows: [{month: 2021-08, edrp_floor_usd_per_mwh: 500, strike_price_max_usd_per_mwh: 500}]
    expect:
      format: csv
      rows: |
        resource_id,paid_mwh,energy_usd,below_strike_usd
        printed,2,800,200
        high-strike,2,800,200
        scheduled,0.5,200,50
        awaited,,,
        edrp-below,2,1000,0
        edrp-above,2,1002,0

  - name: guarantee_printed_example_and_rounding
    model: energy_payments
    description: >
      ICAP Manual 4.12.8. In NYISO's 2022 SCR training, 2 MW at $400, $650, $600 and $250 earn $3,800, and a strike price
      of $500 guarantees 200 - 300 - 200 + 500 = $200 more. A day that nets to -$1 has no guarantee. Money is rounded
      once, half up: 1.004 + 1.001 is $2.01. A missing price leaves the payment blank.
    given:
      - input: ref('energy_payment_hours')
        format: csv
        rows: |
          event_id,is_guaranteed,resource_id,hour,energy_usd,below_strike_usd
          E,true,printed,2021-08-27 14:00,800,200
          E,true,printed,2021-08-27 15:00,1300,-300
          E,true,printed,2021-08-27 16:00,1200,-200
          E,true,printed,2021-08-27 17:00,500,500
          E,true,above-strike,2021-08-27 14:00,400,100
          E,true,above-strike,2021-08-27 15:00,601,-101
          E,false,cents,2021-08-27 14:00,1.004,0
          E,false,cents,2021-08-27 15:00,1.001,0
          E,true,no-price,2021-08-27 14:00,400,100
          E,true,no-price,2021-08-27 15:00,,
      - input: ref('calls')
        rows:
          - {event_id: E, resource_id: printed}
          - {event_id: E, resource_id: above-strike}
          - {event_id: E, resource_id: cents}
          - {event_id: E, resource_id: no-price}
    expect:
      format: csv
      rows: |
        resource_id,energy_usd,guarantee_usd
        printed,3800,200
        above-strike,1001,0
        cents,2.01,0
        no-price,,

  - name: capacity_payment_printed_example
    model: capacity_payments
    description: >
      NYISO's 2022 SCR training: 10 MW x $2.67 x 1,000 = $26,700. A strip takes the price of its period's first month,
      2 x 3 x 1,000. A purchase at its own price is -1 x 4 x 1,000. With no price the payment is blank.
    given:
      - input: ref('sales')
        format: csv
        rows: |
          month,aggregation_id,is_simulated,auction,mw,price_usd_per_kw_month
          2021-06,A,false,spot,10,
          2021-06,A,false,strip,2,
          2021-06,A,false,bilateral,-1,4
          2021-06,A,false,monthly,1,
      - input: ref('auction_prices')
        format: csv
        rows: |
          month,locality,auction,price_usd_per_kw_month
          2021-06,LI,spot,2.67
          2021-06,NYC,spot,9
          2021-05,LI,strip,3
          2021-05,LI,monthly,9
      - {input: ref('aggregations'), rows: [{month: 2021-06, aggregation_id: A, locality: LI}]}
      - {input: ref('aggregation_ucap'), rows: []}
    expect:
      format: csv
      rows: |
        auction,capacity_usd
        spot,26700
        strip,6000
        bilateral,-4000
        monthly,

  - name: sales_above_ucap_are_oversold
    model: aggregation_positions
    description: >
      NYISO's 2022 SCR training sells 24.8 MW on 24,750 kW, so the limit is UCAP to the nearest 100 kW (an assumption).
      On 24,749 kW the same sale is 24,800 - 24,700 = 100 kW over. Of 1,500 kW sold on 1,000, the 1,200 - 1,000 = 200
      sold before the spot auction are bought back in it (ICAP Manual (2003) 5.8).
    given:
      - input: ref('resource_positions')
        format: csv
        rows: |
          month,aggregation_id,ucap_kw,spot_only
          2021-06,printed,24750,false
          2021-06,over,24749,false
          2021-06,bought-back,1000,false
      - input: ref('aggregation_sales')
        format: csv
        rows: |
          month,aggregation_id,sales_kw,outside_spot_kw
          2021-06,printed,24800,0
          2021-06,over,24800,0
          2021-06,bought-back,1500,1200
      - input: ref('aggregations')
        rows:
          - {month: 2021-06, aggregation_id: printed}
          - {month: 2021-06, aggregation_id: over}
          - {month: 2021-06, aggregation_id: bought-back}
      - {input: ref('aggregation_ucap'), rows: []}
      - {input: ref('resource_shortfalls'), rows: []}
      - {input: ref('rules'), rows: [{month: 2021-06, offer_step_kw: 100}]}
    expect:
      format: csv
      rows: |
        aggregation_id,oversold_kw,bought_back_kw
        printed,0,0
        over,100,0
        bought-back,500,200

  - name: a_report_above_a_members_ucap_leaves_every_member_sold
    model: resource_positions
    description: >
      ICAP Manual 4.12.4.7. Each member has 720 kW of UCAP, and each report gives the second member nothing. One that
      gives the first 720 kW stands. One that gives it 720.001 kW makes nobody unsold.
    given:
      - input: ref('resource_ucap')
        format: csv
        rows: |
          month,resource_id,aggregation_id,loss_factor,accreditation_factor,factor,ucap_kw
          2021-06,A1,A,0,0.9,0.8,720
          2021-06,A2,A,0,0.9,0.8,720
          2021-06,B1,B,0,0.9,0.8,720
          2021-06,B2,B,0,0.9,0.8,720
      - input: ref('responders')
        format: csv
        rows: |
          month,resource_id,aggregation_id
          2021-06,A1,A
          2021-06,A2,A
          2021-06,B1,B
          2021-06,B2,B
      - input: ref('sold_resources')
        format: csv
        rows: |
          month,resource_id,has_partial_sales_report,reported_kw,is_sold
          2021-06,A1,true,720,true
          2021-06,A2,true,0,false
          2021-06,B1,true,720.001,true
          2021-06,B2,true,0,false
      - {input: ref('rules'), rows: [{month: 2021-06, loss_factor_max_fraction: 0.2}]}
      - {input: ref('offer_gaps'), rows: []}
      - {input: ref('enrollment_gap_quality'), rows: []}
      - {input: ref('calendar'), rows: []}
    expect:
      format: csv
      rows: |
        resource_id,sold_kw
        A1,720
        A2,0
        B1,720
        B2,720

  - name: a_resource_bears_its_greatest_shortfall_up_to_what_was_sold
    model: resource_shortfalls
    description: >
      ICAP Manual 4.12.4.6; the cap is an assumption. Of 200 kW declared at 0.75 UCAP a kW, 75 kW were sold. A gap of
      99 kW is 74.25 kW short, and one of 101 kW is 75, not 75.75. Only the greater is charged, and an unsold resource
      has none. After a reported fall of 100 kW, (200 - 100) x 0.75 = 75 kW may be sold: 75 are not short, and 76 are
      1 kW short. July has no spot price, which leaves one kind its kW, and makes the greater of two unknown.
    given:
      - input: ref('acl_gaps')
        format: csv
        rows: |
          month,resource_id,kind,gap_kw
          2021-06,R,provisional_acl,99
          2021-06,R,unreported_change_of_status,101
          2021-06,unsold,provisional_acl,99
          2021-06,sold-less,reported_change_of_status,100
          2021-06,sold-more,reported_change_of_status,100
          2021-07,one-kind,provisional_acl,40
          2021-06,two-kinds,provisional_acl,40
          2021-07,two-kinds,reported_change_of_status,120
      - input: ref('resource_positions')
        format: csv
        rows: |
          month,resource_id,zone,declared_kw,ucap_per_kw,sold_fraction,sold_kw
          2021-06,R,J,200,0.75,0.5,75
          2021-06,unsold,J,200,0.75,0,0
          2021-06,sold-less,J,200,0.75,0.5,75
          2021-06,sold-more,J,200,0.75,0.51,76
          2021-07,one-kind,J,200,0.75,1,150
          2021-06,two-kinds,J,200,0.75,1,150
          2021-07,two-kinds,J,200,0.75,1,150
      - &zone_j {input: ref('zones'), rows: [{zone: J, locality: NYC}]}
      - &spot_price {input: ref('spot_prices'), rows: [{month: 2021-06, locality: NYC, price_usd_per_kw_month: 4}]}
      - {input: ref('resource_sales'), rows: []}
      - {input: ref('enrollment_status'), rows: []}
      - {input: ref('aggregation_sales'), rows: []}
    expect:
      format: csv
      rows: |
        resource_id,kind,shortfall_kw,is_greatest
        R,provisional_acl,74.25,false
        R,unreported_change_of_status,75,true
        sold-more,reported_change_of_status,1,true
        one-kind,provisional_acl,30,true
        two-kinds,provisional_acl,,true
        two-kinds,reported_change_of_status,,true

  - name: members_are_together_short_by_no_more_than_was_sold
    model: resource_shortfalls
    description: >
      An assumption. In each aggregation one member is 600 kW short. The other, sold for 1,000 kW, is unknown in A and B,
      so the two come to 1,600 kW at most. A sold 1,600, so the 600 stand. B sold 1,599, so they are unknown. In C the
      other is 400 kW short so far, and 500 were sold: each bears half, and neither is final.
    given:
      - input: ref('acl_gaps')
        format: csv
        rows: |
          month,kind,resource_id,gap_kw,unknown_because,is_final
          2021-06,provisional_acl,A1,600,,true
          2021-06,provisional_acl,A2,,a reading is missing,true
          2021-06,provisional_acl,B1,600,,true
          2021-06,provisional_acl,B2,,a reading is missing,true
          2021-06,unreported_change_of_status,C1,600,,true
          2021-06,provisional_acl,C2,400,,false
      - input: ref('resource_positions')
        format: csv
        rows: |
          month,zone,resource_id,aggregation_id,ucap_per_kw,sold_kw
          2021-06,J,A1,A,1,1000
          2021-06,J,A2,A,1,1000
          2021-06,J,B1,B,1,1000
          2021-06,J,B2,B,1,1000
          2021-06,J,C1,C,1,1000
          2021-06,J,C2,C,1,1000
      - input: ref('aggregation_sales')
        rows:
          - {month: 2021-06, aggregation_id: A, sales_kw: 1600}
          - {month: 2021-06, aggregation_id: B, sales_kw: 1599}
          - {month: 2021-06, aggregation_id: C, sales_kw: 500}
      - *zone_j
      - *spot_price
      - {input: ref('resource_sales'), rows: []}
      - {input: ref('enrollment_status'), rows: []}
    expect:
      format: csv
      rows: |
        resource_id,shortfall_kw,is_final
        A1,600,true
        A2,,true
        B1,,true
        B2,,true
        C1,300,false
        C2,200,false

  - name: a_late_joiner_and_a_second_test_count_in_their_own_months
    model: portfolio_credits
    description: >
      ICAP Manual 4.12.4.6. `early` was called to August's first test, so its 100 kW in October's event count for June
      too. `late` was first accepted for October, so its 200 kW count for October alone. So does the second test of
      `early`, which was not enrolled in June.
    given:
      - input: ref('capacity_reductions')
        format: csv
        rows: |
          period_no,event_id,kind,hour,resource_id,own_reduction_kw
          10,E,event,2021-10-05 14:00,early,100
          10,E,event,2021-10-05 14:00,late,200
          10,T2,test_2,2021-10-14 14:00,early,300
      - input: ref('calls')
        format: csv
        rows: |
          period_no,month,enrollment_month,rip,zone,event_id,resource_id
          10,2021-10,2021-10,R,J,E,early
          10,2021-10,2021-10,R,J,E,late
          10,2021-10,2021-10,R,J,T2,early
      - input: ref('resource_positions')
        rows:
          - {month: 2021-10, rip: R, zone: J, resource_id: early, ucap_per_kw: 1}
          - {month: 2021-10, rip: R, zone: J, resource_id: late, ucap_per_kw: 1}
      - input: ref('accepted_scrs')
        rows:
          - {period_no: 10, month: 2021-10, zone: J, resource_id: early}
          - {period_no: 10, month: 2021-10, zone: J, resource_id: late}
      - {input: ref('first_test_calls'), rows: [{period_no: 10, resource_id: early}]}
      - input: ref('events')
        format: sql
        rows: select 'test_1' as kind, 10 as period_no, '2021-08' as month, ['J'] as zones
      - {input: ref('auction_months'), rows: [{period_no: 10, month: 2021-06}, {period_no: 10, month: 2021-10}]}
      - {input: ref('calendar'), rows: []}
      - {input: ref('call_gaps'), rows: []}
    expect:
      format: csv
      rows: |
        month,resource_id,ucap_kw
        2021-06,early,100
        2021-10,early,100
        2021-10,early,300
        2021-10,late,200

  - name: a_second_test_counts_for_the_rip_that_it_called
    model: portfolio_credits
    description: >
      ICAP Manual 4.12.4.5. The site is with Old in March and New in April. Its 400 kW in March's event are Old's. The
      second test, also in March, calls it on April's enrollment, so those 900 kW are New's, for April.
    given:
      - input: ref('capacity_reductions')
        format: csv
        rows: |
          period_no,event_id,kind,hour,resource_id,own_reduction_kw
          11,E,event,2022-03-10 14:00,moved,400
          11,T2,test_2,2022-03-28 14:00,moved,900
      - input: ref('calls')
        format: csv
        rows: |
          period_no,month,enrollment_month,rip,zone,event_id,resource_id
          11,2022-03,2022-03,Old,J,E,moved
          11,2022-03,2022-04,New,J,T2,moved
      - input: ref('resource_positions')
        rows:
          - {month: 2022-03, rip: Old, zone: J, resource_id: moved, ucap_per_kw: 1}
          - {month: 2022-04, rip: New, zone: J, resource_id: moved, ucap_per_kw: 1}
      - {input: ref('auction_months'), rows: [{period_no: 11, month: 2022-03}, {period_no: 11, month: 2022-04}]}
      - {input: ref('accepted_scrs'), rows: []}
      - {input: ref('first_test_calls'), rows: []}
      - {input: ref('events'), rows: []}
      - {input: ref('calendar'), rows: []}
      - {input: ref('call_gaps'), rows: []}
    expect:
      format: csv
      rows: |
        month,rip,ucap_kw
        2022-03,Old,400
        2022-04,Old,400
        2022-04,New,900

  - name: a_resource_counts_for_the_greater_of_the_best_hour_and_its_second_test
    model: portfolio_hours
    description: >
      Services Tariff 5.12.11.1.5. All three showed 500 kW in the first test. A second test of 501 kW takes the place of
      that, and one of 499 kW does not.
    given:
      - input: ref('portfolio_credits')
        format: csv
        rows: |
          month,rip,zone,hour,resource_id,is_second_test,ucap_kw
          2021-10,R,J,2021-08-20 14:00,once,false,500
          2021-10,R,J,2021-08-20 14:00,better,false,500
          2021-10,R,J,2021-08-20 14:00,worse,false,500
          2021-10,R,J,2021-10-14 14:00,better,true,501
          2021-10,R,J,2021-10-14 14:00,worse,true,499
      - {input: ref('resource_positions'), rows: []}
      - {input: ref('resource_shortfalls'), rows: []}
      - {input: ref('aggregation_positions'), rows: []}
      - {input: ref('calls'), rows: []}
    expect:
      rows:
        - {resource_id: once, ucap_kw: 500, basis: best hour}
        - {resource_id: better, ucap_kw: 501, basis: second test}
        - {resource_id: worse, ucap_kw: 500, basis: best hour}

  - name: a_zone_with_no_call_on_record_has_an_unknown_charge_once_verification_has_closed
    model: portfolio_performance
    description: An assumption. Verification closed long ago for one period, and is still open for the other.
    given:
      - input: ref('aggregation_positions')
        rows:
          - {month: 1999-06, period_no: 1, rip: R, zone: J, sold_kw: 100, known_charged_kw: 0}
          - {month: 2999-06, period_no: 2, rip: R, zone: J, sold_kw: 100, known_charged_kw: 0}
      - input: ref('auction_months')
        rows:
          - {month: 1999-06, period_no: 1, verification_closes_at: "2000-01-14 17:00"}
          - {month: 2999-06, period_no: 2, verification_closes_at: "3000-01-14 17:00"}
      - {input: ref('portfolio_hours'), rows: []}
      - {input: ref('portfolio_credits'), rows: []}
      - {input: ref('events'), rows: []}
      - {input: ref('second_test_duties'), rows: []}
      - {input: ref('resource_positions'), rows: []}
    expect:
      rows:
        - {month: 1999-06, shortfall_kw: null, unknown_because: No test or event is on record for R in zone J. Add it to inbox/events/}
        - {month: 2999-06, shortfall_kw: null, unknown_because: null}

  - name: a_fall_beyond_the_reported_shutdown
    model: load_falls
    description: >
      ICAP Manual 4.12.4.3.2. On an ACL of 2,000 kW the threshold is 600. With 700 kW reported, a load of 700 is 600 kW
      further down, and one of 701 is not. It must last over 7 days: `brief` is back at 1,300 kW on its eighth.
    given:
      - input: ref('daily_peak_load')
        format: sql
        rows: |
          select '2021-07' as month, resource_id, make_date(2021, 7, n) as day, true as is_half_read, true as is_whole_day,
              if(n <= low_days, kw, 1300) as highest_kw
          from (values ('beyond', 700, 8), ('within', 701, 8), ('brief', 700, 7)) as sites (resource_id, kw, low_days),
              range(1, 11) as numbers (n)
      - input: ref('watched_months')
        format: csv
        rows: |
          month,is_enrolled,zone,acl_kw,shutdown_kw,resource_id
          2021-07,true,J,2000,700,beyond
          2021-07,true,J,2000,700,within
          2021-07,true,J,2000,700,brief
      - input: ref('rules')
        rows:
          - {month: 2021-07, change_of_load_days: 7, load_change_min_acl_kw: 500, load_change_fraction: 0.3, load_change_zone_j_kw: 5000}
      - {input: ref('months'), rows: [{month: 2021-07}]}
      - {input: ref('days'), rows: []}
    expect:
      rows:
        - {resource_id: beyond, beyond_shutdown_kw: 600}
        - {resource_id: within, beyond_shutdown_kw: null}
        - {resource_id: brief, beyond_shutdown_kw: null}

  - name: a_deficiency_costs_one_and_a_half_times_the_spot_price
    model: shortfalls
    description: >
      ICAP Manual 4.12.4.6. At $4, 100 kW short cost 1.5 x 4 x 100 = $600, and a portfolio's 50 kW cost $300. Of 500 kW
      oversold, 200 are bought back at the spot price: 4 x (200 + 1.5 x 300) = $2,600.
    given:
      - input: ref('resource_shortfalls')
        format: csv
        rows: |
          month,zone,kind,shortfall_kw,is_greatest,working
          2021-06,J,provisional_acl,100,true,the gap
          2021-06,J,unreported_change_of_status,99,false,
      - input: ref('aggregation_positions')
        rows:
          - {month: 2021-06, zone: J, sold_kw: 1500, resources_short_kw: 0, oversold_above_kw: 1000, oversold_kw: 500, bought_back_kw: 200, spot_only_sold_kw: 0}
      - input: ref('portfolio_performance')
        rows: [{month: 2021-06, zone: J, sold_kw: 80, excluded_kw: 0, best_hour_kw: 30, second_test_kw: 0, shortfall_kw: 50}]
      - {input: ref('rules'), rows: [{month: 2021-06, deficiency_multiplier: 1.5, buy_back_multiplier: 1}]}
      - *zone_j
      - *spot_price
    expect:
      rows:
        - {kind: provisional_acl, charge_usd: 600, working: "the gap = 100 kW short; 100 kW x 1.5 x $4 = $600.00"}
        - kind: portfolio
          charge_usd: 300
          working: 80 kW sold - 0 excluded - 30 shown - 0 from the second test = 50 kW short; 50 kW x 1.5 x $4 = $300.00
        - kind: oversold
          charge_usd: 2600
          working: >-
            1500 kW sold - 0 charged to resources - 1000 kW of UCAP to the nearest 100 = 500 kW short;
            (200 kW bought back x 1 + 300 kW x 1.5) x $4 = $2600.00

  - name: sanctions_for_an_unreported_test_or_change_of_status
    model: sanction_exposure
    description: >
      Services Tariff 5.12.12.2, at a spot price of $4. An unreported second test risks 1.5 x 4 x the ICAP increase
      sold, 100 x 1.125, or $675, and with only 75 of its 300 kW sold, 1.5 x 4 x 75 x 1.125 = $506.25; after a
      shutdown, 1.5 x 4 x 400 x 0.75 = $1,800. A reported one risks nothing, and one that is awaited is unknown. An
      unreported change of status of 300 kW risks 0.5 x 4 x 300 = $600.
    given:
      - input: ref('second_test_duties')
        format: csv
        rows: |
          event_id,capability_period,resource_id,called_because,declared_kw,declared_rise_kw
          T,Summer 2021,raised,incremental ACL,300,100
          T,Summer 2021,part-sold,incremental ACL,300,100
          T,Summer 2021,reported,incremental ACL,300,100
          T,Summer 2021,awaited,incremental ACL,300,100
          T,Summer 2021,shut,change of status,300,0
      - input: ref('capacity_reductions')
        rows:
          - {event_id: T, resource_id: raised, is_missing: true}
          - {event_id: T, resource_id: part-sold, is_missing: true}
          - {event_id: T, resource_id: reported, is_missing: false}
          - {event_id: T, resource_id: awaited, is_missing: true, is_awaited: true}
          - {event_id: T, resource_id: shut, is_missing: true}
      - input: ref('resource_positions')
        format: csv
        rows: |
          month,capability_period,locality,resource_id,declared_kw,incremental_kw,shutdown_kw,icap_per_kw,ucap_per_kw,sold_fraction
          2021-06,Summer 2021,NYC,raised,300,400,0,1.125,0.75,1
          2021-06,Summer 2021,NYC,part-sold,300,400,0,1.125,0.75,0.25
          2021-06,Summer 2021,NYC,reported,300,400,0,1.125,0.75,1
          2021-06,Summer 2021,NYC,awaited,300,400,0,1.125,0.75,1
          2021-06,Summer 2021,NYC,shut,300,0,400,1.125,0.75,1
          2021-06,Summer 2021,NYC,fell,300,0,0,1.125,0.75,1
      - input: ref('acl_gaps')
        rows: [{month: 2021-06, resource_id: fell, kind: unreported_change_of_status, gap_kw: 300}]
      - input: ref('rules')
        rows: [{month: 2021-06, second_test_sanction_multiplier: 1.5, status_sanction_multiplier: 0.5}]
      - *spot_price
    expect:
      rows:
        - {resource_id: raised, exposure_usd: 675}
        - {resource_id: part-sold, exposure_usd: 506.25}
        - {resource_id: awaited, exposure_usd: null}
        - {resource_id: shut, exposure_usd: 1800}
        - {resource_id: fell, exposure_usd: 600}

  - name: a_scorecard_ranks_what_is_known_and_leaves_the_rest_blank
    model: event_scorecards
    description: >
      ICAP Manual 4.12.4.8. Each declares 100 kW. `half` gives 40 and 60 kW in its counted hours, and had 1 in last period's test: its factor
      is (1 + 0.4 + 0.6) / 3 with the event, and 1 without. Its energy reduction is 30 kW. `keen` gives 150 kW. Neither
      `silent` nor `awaited` has a reading, and only for `silent` have responses closed.
    given:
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
          open,awaited,2021-08-13 14:00,true,true,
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
          open,awaited,2021-08-13 14:00,4042,true,true,
      - input: ref('energy_reductions')
        format: csv
        rows: |
          event_id,resource_id,hour,has_baseline,has_reading,reduction_kw
          E,half,2021-08-12 14:00,true,true,30
          E,silent,2021-08-12 14:00,true,false,0
      - {input: ref('event_hours'), rows: [{event_id: E, schedule_no: 1, hour: "2021-08-12 14:00"}]}
      - {input: ref('months'), rows: []}
      - {input: ref('resource_ucap'), rows: []}
      - {input: ref('month_prices'), rows: []}
      - {input: ref('rules_in_force'), rows: []}
      - {input: ref('aggregation_scorecards'), rows: []}
    expect:
      format: csv
      rows: |
        resource_id,delivered_rank,capacity_reduction_kw,energy_reduction_kw,factor_without,factor_with
        keen,1,150,,1,1
        half,2,50,30,1,0.6666666666666666
        silent,3,0,0,1,0
        voluntary,,,,,
        awaited,,,,1,

  - name: a_miss_costs_the_factor_lost_in_the_two_periods_that_rest_on_it
    model: event_scorecards
    description: >
      An assumption.
      Each declares 100 kW and has 110 kW of ICAP. In NYC a month pays $10 in Summer 2025 at an accreditation of 0.5, and
      $5 in the winter after at the call's own 0.8, since that winter has none. So 1 kW of ICAP earns $30 and $24.
      `half` loses half of one hour. With last winter's test that is 0.25 of the summer's factor, and with next winter's
      three hours 0.125 of the winter's: 110 x (0.25 x 30 + 0.125 x 24) = $1,155. `silent` loses all: 110 x 54 = $5,940.
      Their aggregation loses a fifth of the $7,095. LI lacks April's price, which matters only to a site that missed.
    given:
      - input: ref('calls')
        format: csv
        rows: |
          event_id,resource_id,aggregation_id,enrollment_month,period_no,is_required,declared_kw
          E,half,A,2024-08,4048,true,100
          E,silent,A,2024-08,4048,true,100
          E,voluntary,A,2024-08,4048,false,100
          E,unpriced,B,2024-08,4048,true,100
          E,full,B,2024-08,4048,true,100
          E,awaited,C,2024-08,4048,true,100
      - input: ref('capacity_reductions')
        format: csv
        rows: |
          event_id,resource_id,hour,is_mandatory,is_missing,declared_kw,own_reduction_kw
          E,half,2024-08-12 14:00,true,false,100,50
          E,silent,2024-08-12 14:00,true,true,100,0
          E,unpriced,2024-08-12 14:00,true,false,100,99
          E,full,2024-08-12 14:00,true,false,100,100
          E,awaited,2024-08-12 14:00,true,true,100,
      - input: ref('performance_hours')
        format: csv
        rows: |
          event_id,resource_id,hour,period_no,is_counted,adjusted_factor
          too_early,half,2023-08-12 13:00,4046,true,1
          before,half,2024-02-12 13:00,4047,true,1
          E,half,2024-08-12 14:00,4048,true,0.5
          after,half,2025-01-12 13:00,4049,true,1
          after,half,2025-01-12 14:00,4049,true,0
          after,half,2025-01-12 15:00,4049,true,1
          too_late,half,2025-08-12 13:00,4050,true,1
          E,silent,2024-08-12 14:00,4048,true,0
          E,unpriced,2024-08-12 14:00,4048,true,0.99
          E,full,2024-08-12 14:00,4048,true,1
          E,awaited,2024-08-12 14:00,4048,true,
      - input: ref('resource_ucap')
        format: csv
        rows: |
          month,resource_id,locality,icap_kw,accreditation_factor
          2024-08,half,NYC,110,0.8
          2024-08,silent,NYC,110,0.8
          2024-08,voluntary,NYC,110,0.8
          2024-08,awaited,NYC,110,0.8
          2024-08,unpriced,LI,110,0.8
          2024-08,full,LI,110,0.8
      - input: ref('month_prices')
        format: sql
        rows: |
          select strftime(day, '%Y-%m') as month, locality,
            case when locality = 'LI' and month(day) = 4 then null when month(day) between 5 and 10 then 10 else 5 end
              as usual_usd_per_kw_month
          from generate_series(date '2025-04-01', date '2026-05-01', interval 1 month) as days (day),
            (values ('NYC'), ('LI')) as places (locality)
      - input: ref('rules_in_force')
        format: sql
        rows: |
          select strftime(day, '%Y-%m') as month, 'NYC' as locality, 'accreditation_factor' as name, 0.5 as value
          from generate_series(date '2025-05-01', date '2025-10-01', interval 1 month) as days (day)
      - {input: ref('aggregation_scorecards'), rows: [{event_id: E, aggregation_id: A, miss_usd: 1419}]}
      - {input: ref('energy_reductions'), rows: []}
      - {input: ref('event_hours'), rows: []}
      - {input: ref('months'), rows: []}
    expect:
      format: csv
      rows: |
        resource_id,outcome,missed_kw,miss_usd,pooled_miss_usd,first_cost_month,last_cost_month
        half,missed,50,1155,231,2025-05,2026-04
        silent,no_data,100,5940,1188,2025-05,2026-04
        voluntary,not_scored,,,,2025-05,2026-04
        unpriced,missed,1,,,2025-05,2026-04
        full,delivered,0,0,0,2025-05,2026-04
        awaited,no_data,,,,2025-05,2026-04
