models:
  - name: file_quality
    description: >-
      One row for each version of each file taken in or refused, with its row counts and notes.

  - name: acl_quality
    description: >-
      One row for each month and SCR: what the gate needs to know of its peak hours and readings.

  - name: offer_quality
    description: >-
      One row for each month and aggregation: its totals worked out a second way, its strike price and its change on
      the month before.

  - name: response_quality
    description: >-
      One row for each event and resource that was called or responded, with its missing and late hours.

  - name: rule_quality
    description: >-
      One row for each month and rule value that it needs, with the value or null.

  - name: cbl_quality
    description: >-
      One row for each called resource: hours with no baseline, and how far a reported CBL is from ours.

  - name: small_customer_quality
    description: >-
      One row for each month with small customer aggregations among the SCRs, with their total.

  - name: decisions
    description: One row for each approval, denial, waiver, withdrawal and restatement, with who decided and why.

  - name: meter_quality
    description: One row for each resource or account with meter readings, and whether any enrollment names it.

  - name: enrollment_gap_quality
    description: >-
      One row for each gap of an accepted or pending enrollment, and whether the month's offer rests on it.

  - name: peak_hour_quality
    description: >-
      One row for each month and aggregation with computed ACLs in a zone that had calls, and where its peak hours
      come from.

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
      One row for each supplied factor, date, parameter or list of peak hours that reaches nothing.
