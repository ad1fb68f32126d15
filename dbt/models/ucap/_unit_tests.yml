unit_tests:
  - name: resource_ucap_printed_example_and_losses
    model: resource_ucap
    description: >
      ICAP Manual 4.12.2: declared x (1 + losses) x accreditation x factor. The members of aggregations 1001 and 1002 in
      NYISO's 2022 SCR training give 25,000 x 0.9 = 22,500, 2,500 x 0.9 = 2,250, 15,000 x 0.9 x 0.8 = 10,800 and
      2,000 x 0.9 = 1,800. Losses are those of the month's first day: 1,000 x 1.125 x 0.9 = 1,012.5. With none given,
      UCAP is unknown.
    overrides: {macros: {is_visible: "true"}}
    given:
      - input: ref('accepted_scrs')
        format: csv
        rows: |
          month,zone,is_status_known,transmission_owner,voltage_level,resource_id,declared_kw
          2021-06,J,true,TO,none,1001-old,25000
          2021-06,J,true,TO,none,1001-new,2500
          2021-06,J,true,TO,none,1002-old,15000
          2021-06,J,true,TO,none,1002-new,2000
          2021-06,J,true,TO,low,losses,1000
          2021-06,J,true,TO,other,no-loss-factor,1000
      - input: ref('applied_factors')
        format: csv
        rows: |
          month,resource_id,factor
          2021-06,1001-old,1
          2021-06,1001-new,1
          2021-06,1002-old,0.8
          2021-06,1002-new,1
          2021-06,losses,1
          2021-06,no-loss-factor,1
      - input: ref('stg_loss_factors')
        format: csv
        rows: |
          transmission_owner,voltage_level,effective_from,loss_factor
          TO,none,2020-05-01,0
          TO,low,2020-05-01,0.05
          TO,low,2021-06-01,0.125
          TO,low,2021-06-02,0.15
      - {input: ref('auction_months'), rows: [{month: 2021-06, first_day: "2021-06-01"}]}
      - {input: ref('zones'), rows: [{zone: J, locality: NYC}]}
      - input: ref('rules_in_force')
        rows: [{month: 2021-06, name: accreditation_factor, locality: NYC, value: 0.9}]
    expect:
      format: csv
      rows: |
        resource_id,icap_kw,ucap_kw
        1001-old,25000,22500
        1001-new,2500,2250
        1002-old,15000,10800
        1002-new,2000,1800
        losses,1125,1012.5
        no-loss-factor,,

  - name: aggregation_ucap_printed_example_and_rounding
    model: aggregation_ucap
    description: >
      NYISO's 2022 SCR training: 22,500 + 2,250 = 24,750 kW and 10,800 + 1,800 = 12,600 kW. Its screen shows 24.8 MW,
      but an offer is rounded to 0.001 kW and then down to 100 kW (an assumption, after ICAP Manual 4.12.2). So
      199.999 kW offers 0.1 MW and 199.9996 kW offers 0.2. One unknown member makes the sum unknown.
    given:
      - input: ref('resource_ucap')
        format: csv
        rows: |
          month,resource_id,aggregation_id,ucap_kw
          2021-06,old,1001,22500
          2021-06,new,1001,2250
          2021-06,old,1002,10800
          2021-06,new,1002,1800
          2021-06,old,below,199.999
          2021-06,old,at,199.9996
          2021-06,old,unknown,500
          2021-06,new,unknown,
      - {input: ref('acl'), rows: [{month: 2021-06, resource_id: old}, {month: 2021-06, resource_id: new}]}
      - input: ref('aggregations')
        format: sql
        rows: |
          select '2021-06' as month, unnest(['1001', '1002', 'below', 'at', 'unknown']) as aggregation_id,
              'MP 1' as rip, 'J' as zone, 'NYC' as locality
      - {input: ref('auction_months'), rows: [{month: 2021-06}]}
      - {input: ref('strike_prices'), rows: []}
      - {input: ref('rules'), rows: [{month: 2021-06, offer_step_kw: 100}]}
    expect:
      format: csv
      rows: |
        aggregation_id,ucap_kw,offer_mw
        1001,24750,24.7
        1002,12600,12.6
        below,199.999,0.1
        at,199.9996,0.2
        unknown,,

  - name: a_new_resource_takes_its_rips_factor_else_the_programs_else_one
    model: applied_factors
    description: >
      NYISO's 2022 SCR training. A resource with history takes its aggregation's 0.8. A new one takes its RIP's 0.7, or
      with a new RIP the program's 0.6, or 1 in a period that has neither.
    given:
      - input: ref('accepted_scrs')
        format: csv
        rows: |
          month,capability_period,aggregation_id,resource_id,rip
          2021-06,Summer 2021,A,old,X
          2021-06,Summer 2021,A,new,X
          2021-06,Summer 2021,A,new-rip,Y
          2020-06,Summer 2020,A,first,X
      - input: ref('resource_history')
        format: csv
        rows: |
          month,resource_id,has_history
          2021-06,old,true
          2021-06,new,false
          2021-06,new-rip,false
          2020-06,first,false
      - input: ref('aggregation_factors')
        rows: [{month: 2021-06, aggregation_id: A, factor: 0.8}, {month: 2020-06, aggregation_id: A, factor: 0.5}]
      - {input: ref('rip_factors'), rows: [{capability_period: Summer 2021, rip: X, factor: 0.7}]}
      - {input: ref('program_factors'), rows: [{capability_period: Summer 2021, factor: 0.6}]}
      - {input: ref('posted_factors'), rows: []}
    expect:
      format: csv
      rows: |
        resource_id,factor,factor_basis
        old,0.8,aggregation
        new,0.7,rip
        new-rip,0.6,program
        first,1,none

  - name: the_icap_equivalent_undoes_factor_and_accreditation
    model: installed_capacity_equivalents
    description: "ICAP Manual 4.12.2. 9 MW sold at a factor of 0.8 and an accreditation of 0.9 is 9 / 0.72 = 12.5 MW."
    given:
      - {input: ref('sales'), rows: [{month: 2021-06, aggregation_id: A, mw: 9, is_simulated: false}]}
      - {input: ref('aggregation_ucap'), rows: [{month: 2021-06, aggregation_id: A, icap_kw: 15000, ucap_kw: 10800}]}
    expect:
      rows: [{installed_capacity_equivalent_mw: 12.5}]
