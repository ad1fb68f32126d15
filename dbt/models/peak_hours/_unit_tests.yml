unit_tests:
  - name: nyca_load_ranks_every_hour_of_the_period
    model: nyca_load
    description: >
      ICAP Manual 4.12.4.1, with two zones for eleven. HB 10 is 60 + 40 = 100 MW and ranks first, though the window is
      HB 11 to 19. HB 11 and HB 19 tie at 90 MW, and the earlier leads. HB 12 lacks a zone, so it has no load.
    overrides: {macros: {is_visible: "true"}}
    given:
      - input: ref('stg_zone_load')
        format: csv
        rows: |
          hour,zone,mw
          2002-07-01 10:00,J,60
          2002-07-01 10:00,K,40
          2002-07-01 11:00,J,50
          2002-07-01 11:00,K,40
          2002-07-01 12:00,J,500
          2002-07-01 19:00,J,60
          2002-07-01 19:00,K,30
          2002-07-01 20:00,J,50
          2002-07-01 20:00,K,30
      - {input: ref('zones'), rows: [{zone: J}, {zone: K}]}
      - {input: ref('months'), rows: [{month: 2002-07, period_no: 4004}]}
      - {input: ref('rules'), rows: [{month: 2002-07, peak_first_hour: 11, peak_last_hour: 19}]}
    expect:
      format: csv
      rows: |
        hour,nyca_load_mw,nyca_rank,is_in_peak_window
        2002-07-01 10:00,100,1,false
        2002-07-01 11:00,90,2,true
        2002-07-01 19:00,90,3,true
        2002-07-01 20:00,80,4,false

  - name: peak_hours_leave_out_called_and_adjacent_hours
    model: peak_hour_candidates
    description: >
      ICAP Manual 4.12.4.1, with 2 peak hours for 40 and 1 adjacent hour for 8. An SCR event covers HB 14. Of its
      neighbours only the higher, HB 15, is left out (an assumption). HB 13 and HB 16 make two, so HB 17 is not reached.
      The period and the month agree.
    given:
      - input: ref('nyca_load')
        format: csv
        rows: |
          hour,nyca_rank,is_in_peak_window,month,capability_period
          2020-07-20 20:00,1,false,2020-07,Summer 2020
          2020-07-20 14:00,2,true,2020-07,Summer 2020
          2020-07-20 15:00,3,true,2020-07,Summer 2020
          2020-07-20 13:00,4,true,2020-07,Summer 2020
          2020-07-20 16:00,5,true,2020-07,Summer 2020
          2020-07-20 17:00,6,true,2020-07,Summer 2020
      - input: ref('event_areas')
        rows: [{event_id: E, schedule_no: 1, zone: J, kind: event, program: SCR, state: called}]
      - {input: ref('event_hours'), rows: [{event_id: E, schedule_no: 1, hour: "2020-07-20 14:00"}]}
      - {input: ref('zones'), rows: [{zone: J}]}
      - {input: ref('rules'), rows: [{month: 2020-07, peak_hour_count: 2, peak_adjacent_hours: 1}]}
    expect:
      format: csv
      rows: |
        span,nyca_rank,left_out_because
        Summer 2020,2,called to E
        Summer 2020,3,next to E
        Summer 2020,4,
        Summer 2020,5,
        2020-07,2,called to E
        2020-07,3,next to E
        2020-07,4,
        2020-07,5,
