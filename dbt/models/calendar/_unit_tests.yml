unit_tests:
  - name: mandatory_hours_need_both_notices_in_time
    model: event_hours
    description: >
      ICAP Manual 4.12.4. An advisory at 15:00 + 21 hours and an activation at 10:00 + 2 hours both reach 12:00, so
      HB 12 is mandatory. An advisory at 15:01 needs 24 hours, and an activation at 10:01 reaches only 12:01. Half an
      hour is never mandatory, nor is an hour with one notice missing or a TDRP call.
    given:
      - input: ref('event_schedules')
        format: csv
        rows: |
          event_id,kind,is_test,month,advisory_at,activation_at,starts_at,ends_at
          in-time,event,false,2021-08,2021-08-26 15:00,2021-08-27 10:00,2021-08-27 12:00,2021-08-27 13:30
          late-advisory,event,false,2021-08,2021-08-26 15:01,2021-08-27 10:00,2021-08-27 15:00,2021-08-27 17:00
          late-activation,event,false,2021-08,2021-08-26 15:00,2021-08-27 10:01,2021-08-27 12:00,2021-08-27 14:00
          no-advisory,event,false,2021-08,,2021-08-27 08:00,2021-08-27 12:00,2021-08-27 13:00
          tdrp,tdrp,false,2021-08,,,2021-08-27 12:00,2021-08-27 13:00
          test,test_1,true,2021-08,,,2021-08-27 12:00,2021-08-27 13:00
      - input: ref('rules')
        format: csv
        rows: |
          month,advisory_by_hour,advisory_notice_hours,late_advisory_notice_hours,activation_notice_hours
          2021-08,15,21,24,2
    expect:
      format: csv
      rows: |
        event_id,hour,is_mandatory
        in-time,2021-08-27 12:00,true
        in-time,2021-08-27 13:00,false
        late-advisory,2021-08-27 15:00,false
        late-advisory,2021-08-27 16:00,true
        late-activation,2021-08-27 12:00,false
        late-activation,2021-08-27 13:00,true
        no-advisory,2021-08-27 12:00,false
        tdrp,2021-08-27 12:00,false
        test,2021-08-27 12:00,true

  - name: an_event_is_paid_for_at_least_four_hours
    model: paid_hours
    description: >
      EDRP Manual 5.4.2. An event is paid for max(its hours, 4), and a test for 1. EDRP's price floor (an assumption)
      covers the first 2 hours of a 1-hour event, the first 3 of a 3-hour event, and all of a longer one.
    given:
      - input: ref('event_schedules')
        format: csv
        rows: |
          event_id,schedule_no,is_test,month,starts_at,ends_at
          one,1,false,2021-08,2021-08-27 12:00,2021-08-27 13:00
          three,1,false,2021-08,2021-08-27 12:00,2021-08-27 15:00
          five,1,false,2021-08,2021-08-27 12:00,2021-08-27 17:00
          test,1,true,2021-08,2021-08-27 12:00,2021-08-27 13:00
      - input: ref('event_hours')
        format: sql
        rows: |
          select event_id, 1 as schedule_no, timestamptz '2021-08-27 12:00' + to_hours(unnest(range(hours))) as hour
          from (values ('one', 1), ('three', 3), ('five', 5), ('test', 1)) as events (event_id, hours)
      - {input: ref('rules'), rows: [{month: 2021-08, minimum_paid_hours: 4, edrp_floor_min_hours: 2}]}
    expect:
      format: csv
      rows: |
        event_id,slot,is_event_hour,has_edrp_floor
        one,0,true,true
        one,1,false,true
        one,2,false,false
        one,3,false,false
        three,0,true,true
        three,1,true,true
        three,2,true,true
        three,3,false,false
        five,0,true,true
        five,1,true,true
        five,2,true,true
        five,3,true,true
        five,4,true,true
        test,0,true,true
