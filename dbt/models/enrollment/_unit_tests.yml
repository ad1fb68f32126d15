unit_tests:
  - name: generation_must_fit_the_nameplate_and_the_response_type
    model: enrollment_checks
    description: >
      ICAP Manual 4.12.2 and NYISO's 2022 SCR training. 100 kW on a nameplate of 100 kW meets both limits; 101 kW on it,
      or a nameplate of 99 kW, does not. Type C subscribes only load, and type G only generation.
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
