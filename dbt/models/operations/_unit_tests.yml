unit_tests:
  - name: a_running_verified_acl_that_is_short_is_an_item
    model: todo_charges
    description: >
      An assumption.
      2,000 - 1,600 kW at 0.9 UCAP per kW is 0.36 MW. May and June are charged 360 kW x 1.5 x $4 = $2,160 each. B's July
      is sold and has no price. A site that was not sold, and no longer can be, is no item.
    overrides: {macros: {is_waived: "false"}}
    given:
      - {input: ref('sites'), rows: [{resource_id: A}, {resource_id: B}]}
      - {input: ref('zones'), rows: []}
      - {input: ref('month_prices'), rows: []}
      - input: ref('todo_months')
        rows:
          - {month: 2021-05}
          - {month: 2021-06}
          - {month: 2021-07, offer_due_at: "2021-06-22 17:00:00-04"}
          - {month: 2021-08, offer_due_at: "2021-07-22 17:00:00-04"}
      - input: ref('acl_gaps')
        format: csv
        rows: |
          month,resource_id,kind,claimed_kw,shown_kw,gap_kw,is_final
          2021-05,A,provisional_acl,2000,1600,400,false
          2021-06,A,provisional_acl,2000,1600,400,false
          2021-08,A,provisional_acl,2000,1600,400,false
          2021-06,B,incremental_acl,2000,1600,400,false
          2021-07,B,incremental_acl,2000,1600,400,false
          2021-05,unsold,provisional_acl,2000,1600,400,false
      - input: ref('resource_positions')
        format: csv
        rows: |
          month,resource_id,declared_kw,ucap_per_kw
          2021-05,A,1000,0.9
          2021-06,A,1000,0.9
          2021-08,A,1000,0.9
          2021-06,B,1000,0.9
          2021-07,B,1000,0.9
          2021-05,unsold,1000,0.9
      - input: ref('shortfalls')
        format: csv
        rows: |
          month,subject,kind,shortfall_kw,charge_usd,is_final
          2021-05,A,provisional_acl,360,2160,false
          2021-06,A,provisional_acl,360,2160,false
          2021-06,B,incremental_acl,360,2160,false
          2021-07,B,incremental_acl,360,,false
    expect:
      rows:
        - resource_id: A
          mw: 0.36
          usd: 4320
          what: >-
            A provisional ACL is not borne out so far: A. Its peak hours give 1600 kW of 2000 kW.
            Exposure so far, for 2021-05 to 2021-06: $4,320.00.
        - resource_id: B
          mw: 0.36
          usd: null
          what: >-
            An incremental ACL is not borne out so far: B. Its peak hours give 1600 kW of 2000 kW.
            Exposure so far, for 2021-06 to 2021-07: $2,160.00, and an amount not yet known for 1 of the months.

  - name: a_final_charge_is_news_until_two_more_periods_have_ended
    model: todo_charges
    overrides: {macros: {is_waived: "false", period_no: "12"}}
    description: "An assumption: a final charge stays on the list for two more periods."
    given:
      - {input: ref('sites'), rows: []}
      - {input: ref('zones'), rows: []}
      - {input: ref('month_prices'), rows: []}
      - {input: ref('acl_gaps'), rows: []}
      - {input: ref('resource_positions'), rows: []}
      - input: ref('todo_months')
        rows:
          - {month: 2021-04, capability_period: W, period_no: 9, is_live: false}
          - {month: 2021-05, capability_period: S, period_no: 10, is_live: false}
          - {month: 2021-06, capability_period: S, period_no: 10, is_live: false}
      - input: ref('shortfalls')
        format: csv
        rows: |
          month,subject,kind,shortfall_kw,charge_usd,is_final
          2021-04,A,provisional_acl,100,600,true
          2021-05,A,provisional_acl,100,600,true
          2021-06,A,provisional_acl,100,750,true
          2021-06,R zone J,portfolio,100,750,false
    expect:
      rows:
        - {section: history, month: 2021-04, usd: 600, decisions: null}
        - {section: action, month: 2021-05, usd: 1350, decisions: waive}
