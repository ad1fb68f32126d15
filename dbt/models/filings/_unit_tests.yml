unit_tests:
  - name: a_site_that_has_shut_is_sold_last_and_no_higher_than_its_net_acl
    model: partial_sales_filing_rows
    description: >
      ICAP Manual 4.3.3.2.
      Two sites declare 1,000 kW, at 0.8 UCAP per kW. One, with the better factor and an ACL of 1,300, reported a fall
      of 900. It bears (1,000 - 900) x 0.8 = 80 kW with no charge, and at most (1,300 - 900) x 0.8 = 320 kW.
      So 800 + 320 = 1,120 kW can be covered, and 1,121 cannot.
    given:
      - {input: "source('gate', 'findings')", rows: []}
      - {input: ref('refusal_reach'), rows: []}
      - input: ref('filing_refusals')
        format: sql
        rows: select 0 as refusal_no, '' as kind, '' as cause where false
      - {input: ref('partial_sales_quality'), rows: []}
      - input: ref('aggregation_ucap')
        format: csv
        rows: |
          month,aggregation_id,offer_mw
          2021-06,one,1.6
          2021-06,two,1.6
          2021-06,full,1.6
          2021-06,over,1.6
      - input: ref('aggregation_sales')
        format: csv
        rows: |
          month,aggregation_id,sales_kw,outside_spot_kw,has_partial_sales_report
          2021-06,one,800,0,false
          2021-06,two,880,0,false
          2021-06,full,1120,0,false
          2021-06,over,1121,0,false
      - input: ref('resource_positions')
        format: csv
        rows: |
          month,resource_id,net_acl_kw,declared_kw,shutdown_kw,reported_shutdown_kw,ucap_per_kw
          2021-06,one-shut,1300,1000,0,900,0.8
          2021-06,two-shut,1300,1000,0,900,0.8
          2021-06,full-shut,1300,1000,0,900,0.8
          2021-06,over-shut,1300,1000,0,900,0.8
      - input: ref('resource_factors')
        format: csv
        rows: |
          capability_period,resource_id,factor
          S,one-shut,1
          S,two-shut,1
          S,full-shut,1
          S,over-shut,1
      - input: ref('resource_ucap')
        format: csv
        rows: |
          month,aggregation_id,resource_id,capability_period,spot_only,ucap_kw
          2021-06,one,one-open,S,false,800
          2021-06,one,one-shut,S,false,800
          2021-06,two,two-open,S,false,800
          2021-06,two,two-shut,S,false,800
          2021-06,full,full-open,S,false,800
          2021-06,full,full-shut,S,false,800
          2021-06,over,over-open,S,false,800
          2021-06,over,over-shut,S,false,800
      - input: ref('sold_resources')
        format: csv
        rows: &members |
          month,aggregation_id,resource_id
          2021-06,one,one-open
          2021-06,one,one-shut
          2021-06,two,two-open
          2021-06,two,two-shut
          2021-06,full,full-open
          2021-06,full,full-shut
          2021-06,over,over-open
          2021-06,over,over-shut
      - {input: ref('enrollment_rows'), format: csv, rows: *members}
    expect:
      format: csv
      rows: |
        resource_id,kw,is_filed
        one-shut,80,true
        one-open,720,true
        two-shut,80,true
        two-open,800,true
        full-shut,320,true
        full-open,800,true
        over-shut,320,false
        over-open,800,false
