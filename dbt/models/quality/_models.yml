models:
  - name: file_quality
    description: >-
      One row for each version of each file taken in or refused, with its row counts and notes.
    columns:
      - {name: name, data_type: varchar, description: "{{ doc('file_name') }}"}
      - {name: kind, data_type: varchar, description: "{{ doc('file_kind') }}"}
      - {name: sha256, data_type: varchar, description: "{{ doc('file_sha256') }}"}
      - {name: status, data_type: varchar, description: loaded or refused}
      - {name: feeds_ucap, data_type: boolean, description: "{{ doc('feeds_ucap') }}"}
      - {name: arrived_at, data_type: timestamptz, description: "{{ doc('arrived_at') }}"}
      - {name: is_current, data_type: boolean, description: False once this version has been replaced or withdrawn}
      - {name: rows_read, data_type: bigint, description: "{{ doc('rows_read') }}"}
      - {name: rows_accounted_for, data_type: bigint, description: "Rows loaded plus rows set aside, which must equal rows_read"}
      - {name: rows_stored, data_type: bigint, description: "{{ doc('rows_stored') }}"}
      - {name: rows_found, data_type: bigint, description: "How many of its rows this build found, which must equal rows_stored"}
      - {name: problem, data_type: varchar, description: "{{ doc('problem') }}"}
      - {name: note_count, data_type: bigint, description: How many warnings there are}
      - {name: notes, data_type: varchar, description: "{{ doc('notes') }}"}
      - {name: change, data_type: varchar, description: "{{ doc('change') }}"}

  - name: refused_rows
    description: >-
      One row for each refused row of a file's current version, with what could be read of it.
    columns:
      - {name: file_name, data_type: varchar, description: "{{ doc('file_name') }}"}
      - {name: sheet, data_type: varchar, description: "{{ doc('sheet') }}"}
      - {name: line, data_type: bigint, description: "{{ doc('line') }}"}
      - {name: problem, data_type: varchar, description: "Where the fault is, and what is wrong"}
      - {name: kind, data_type: varchar, description: "The input kind of the row"}
      - {name: resource_id, data_type: varchar, description: "The resource, if it can be read"}
      - {name: account_number, data_type: varchar, description: "The utility account, likewise"}
      - {name: aggregation_id, data_type: varchar, description: "The aggregation, likewise"}
      - {name: rip, data_type: varchar, description: "The RIP, likewise"}
      - {name: program, data_type: varchar, description: "The program, likewise"}
      - {name: transmission_owner, data_type: varchar, description: "The transmission owner, likewise"}
      - {name: voltage_level, data_type: varchar, description: "The voltage level, likewise"}
      - {name: event_id, data_type: varchar, description: "The call, likewise"}
      - {name: zones, data_type: "varchar[]", description: "The zones, likewise"}
      - {name: first_day, data_type: date, description: "The day that the row is of, or the first of its month or period"}
      - {name: hour, data_type: timestamptz, description: "Its hour, for an hourly kind"}
      - {name: submitted_at, data_type: timestamptz, description: "{{ doc('submitted_at') }}"}
      - {name: is_submitted_at_unreadable, data_type: boolean, description: "Whether its submitted_at cannot be read, so that it may have been in time for any deadline"}
      - {name: is_placed, data_type: boolean, description: "False if nobody can tell whose row it is, or of when"}
      - {name: is_file_refused, data_type: boolean, description: "Whether the whole file was refused"}
      - {name: feeds_ucap, data_type: boolean, description: "{{ doc('feeds_ucap') }}"}
      - {name: file_no, data_type: bigint, description: "{{ doc('file_no') }}"}
      - {name: file_sha256, data_type: varchar, description: "{{ doc('file_sha256') }}"}
      - {name: arrived_at, data_type: timestamptz, description: "{{ doc('arrived_at') }}"}
      - {name: replaced_at, data_type: timestamptz, description: "Always null, because only current versions are listed"}
      - {name: refusal_no, data_type: bigint, description: "Its number in this build"}

  - name: refusal_members
    description: >-
      One row for each month and enrolled resource, with the labels that a refused row can fit and whether its zone was
      called. Empty if no row was refused.

  - name: placed_refusals
    description: >-
      One row for each refused row that can be placed, and each resource that has had its account. Except for readings,
      the first of a file's rows that differ only within a month stands for the others.

  - name: refusal_months
    description: >-
      One row for each placed refusal that is not a reading, each month for which it was in time and no good row has
      ended it, and each way in which its kind reaches that month.

  - name: refusal_reach_by_labels
    description: >-
      One row for each refused row that is not a reading, month and resource that its labels fit, and for each
      aggregation that the resource could have joined.

  - name: refusal_reach_by_hours
    description: >-
      One row for each refused reading, adjustment or response, and each month and resource whose figures use its hour.

  - name: refusal_reach
    description: >-
      One row for each refused row, month, aggregation and RIP that it could bear on, directly or through a later
      performance factor, and whether on the offer.

  - name: refusal_quality
    description: >-
      One row for each offer that a file's refused rows hold, and one for those that hold every month or nothing.

  - name: estimated_readings
    description: >-
      One row for each resource, period and use in which a peak, verification or event hour's reading is an estimate.

  - name: acl_quality
    description: >-
      One row for each month and SCR: what the gate needs to know of its peak hours and readings.

  - name: partial_sales_quality
    description: One row for each accepted SCR and month in a partial-sales report, with its UCAP.

  - name: offer_quality
    description: >-
      One row for each month and aggregation: its totals worked out a second way, its strike price and its change on
      the month before.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.3]
            says: A minimum payment nomination (strike price) is at most $500/MWh
            file: expectations/offer_quality.yml

  - name: response_quality
    description: >-
      One row for each event and resource that was called or responded, with its missing, late and dropout hours.

  - name: rule_quality
    description: >-
      One row for each month and rule value that it needs, with the value or null.

  - name: cbl_quality
    description: >-
      One row for each called resource: hours with no baseline, and how far a reported CBL is from ours.

  - name: generator_quality
    description: >-
      One row for each offered generator with no report of its output at the peak, and for each call in which a type G
      resource made more than its ACL or had a baseline above zero.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.4]
            says: Generation at the NYCA or locality peak must be reported, or is ineligible in the next capability year
          - sections: [ICAP Manual 4.12.2]
            says: Output above the ACL, and a generator that normally runs, are warnings

  - name: small_customer_quality
    description: >-
      One row for each month with small customer aggregations among the SCRs, with their total.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.2]
            says: The limit on small customer aggregations among SCRs

  - name: decisions
    description: One row for each approval, denial, waiver, withdrawal, restatement and duty sent or missed, with who decided and why.
    columns:
      - {name: decision_no, data_type: bigint, description: "{{ doc('decision_no') }}"}
      - {name: recorded_at, data_type: timestamptz, description: When it was recorded in the store}
      - {name: action, data_type: varchar, description: "{{ doc('action') }}"}
      - {name: subject, data_type: varchar, description: "{{ doc('decision_subject') }}"}
      - {name: month, data_type: varchar, description: "{{ doc('month') }}. Null if the decision is not for one month"}
      - {name: decided_by, data_type: varchar, description: "{{ doc('decided_by') }}"}
      - {name: reason, data_type: varchar, description: "{{ doc('decision_reason') }}"}
      - {name: seen, data_type: varchar, description: "{{ doc('seen') }}"}
      - {name: decided_at, data_type: timestamptz, description: "When it was decided or sent, if that was stated"}
      - {name: duty, data_type: varchar, description: "For sent and missed, the kind of duty"}
      - {name: rip, data_type: varchar, description: "For sent and missed, the RIP that owed it"}
      - {name: receipt, data_type: varchar, description: "For sent, DRIS's receipt"}

  - name: doubtful_readings
    description: >-
      One row for each version of a meter file and each site whose readings in it are out of scale with the site's
      earlier files or its ACL. No model uses those readings until they are confirmed.

  - name: meter_quality
    description: One row for each resource or account with meter readings, and an enrolled resource that it belongs to.

  - name: enrollment_gap_quality
    description: >-
      One row for each gap of an accepted or pending enrollment, and whether the month's offer rests on it.

  - name: peak_hour_quality
    description: >-
      One row for each month and aggregation with computed or Verified ACLs in a zone that had calls, and where their
      peak hours come from.

  - name: factor_quality
    description: >-
      One row for each month, aggregation and way in which its members' factors came about.

  - name: loss_factor_quality
    description: >-
      One row for each month, aggregation and loss factor that it uses.

  - name: input_rows
    description: >-
      One row for each stored row of every kind but meter and the market's, with hashes of its key and its values.

  - name: late_rows
    description: >-
      One row for each month, subject and file with rows that missed their deadline.

  - name: overruled_rows
    description: >-
      One row for each subject and file with rows that another file replaces with other values.

  - name: unmatched_rows
    description: >-
      One row for each subject and file with rows that name nothing known.

  - name: unused_posted_values
    description: >-
      One row for each supplied factor, date, parameter or list of peak hours that reaches nothing, and why.
