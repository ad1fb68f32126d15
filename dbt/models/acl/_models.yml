models:
  - name: peak_hour_readings
    description: >-
      One row for each month, SCR and peak hour of the prior like period: the net load on record at enrollment close, or
      null.
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1.1, ICAP Manual 4.12.4.1]
            says: >-
              The ACL uses metered load in the peak hours of the Prior Equivalent Capability Period, without load that a
              generator served
            macro: with_readings

  - name: peak_hour_adjustments
    description: >-
      One row for each SCR and adjusted peak hour, as the adjustments stood at each month's enrollment close.
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1.1, ICAP Manual 4.12.4.9]
            says: Which reductions in a Transmission Owner's program, DADRP or DSASP adjust a peak hour
            macro: adjustments_for

  - name: acl_options
    description: >-
      One row for each month, SCR and month whose adjustments could apply: the ACL that would follow.
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1.1, ICAP Manual 4.12.4.1]
            says: The Average Coincident Load (ACL) is the average of the 20 highest peak-hour loads
            macro: mean_of_highest
          - sections: [MST 5.12.11.1.1, ICAP Manual 4.12.4.9]
            says: Transmission Owner and DADRP reductions are added back, and a DSASP baseline replaces a lower load
            macro: peak_hour_value_kw

  - name: acl_hours
    description: >-
      One row for each peak hour of each computed ACL, with its reading, adjustments, file and line, and whether it is
      among the 20 used.
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1.1]
            says: Lists each ACL's hours for an auditor. The ACL itself is computed in acl_options
            macro: peak_hour_value_kw
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: hour, data_type: timestamptz, description: "{{ doc('hour') }}"}
      - {name: net_kw, data_type: double, description: "{{ doc('net_kw') }}"}
      - {name: reduction_kw, data_type: double, description: "{{ doc('added_back_kw') }}"}
      - {name: dsasp_baseline_kw, data_type: double, description: "{{ doc('dsasp_baseline_kw') }}"}
      - {name: value_kw, data_type: double, description: "{{ doc('value_kw') }}"}
      - {name: value_rank, data_type: bigint, description: "The hour's place among the resource's peak hours, highest value first and the earlier first in a tie"}
      - {name: is_used, data_type: boolean, description: "Whether it is among the 20 highest, whose mean is the ACL"}
      - {name: meter_source, data_type: varchar, description: "{{ doc('meter_source') }}"}
      - {name: adjustment_source, data_type: varchar, description: "{{ doc('adjustment_source') }}"}

  - name: acl
    description: >-
      One row for each month and SCR with an enrollment in force, unless it is separated (MST 5.12.11.1.1).
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: ["Training: Committed Maximum Demand"]
            says: Committed Maximum Demand (CMD) is the Net ACL less the declared value
    data_tests:
      - unique_key: {arguments: {columns: [month, resource_id]}}
    columns:
      - name: month
        data_type: varchar
        description: "{{ doc('month') }}"
        data_tests:
          - relationships: {arguments: {to: ref('auction_months'), field: month}}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: acl_kw, data_type: double, description: "{{ doc('acl_kw') }}"}
      - {name: net_acl_kw, data_type: double, description: "{{ doc('net_acl_kw') }}"}
      - {name: declared_kw, data_type: double, description: "{{ doc('declared_kw') }}"}
      - name: status
        data_type: varchar
        description: "accepted, pending, denied or rejected"
        data_tests:
          - not_null
          - accepted_values: {arguments: {values: [accepted, pending, denied, rejected]}}
      - {name: reasons, data_type: varchar, description: "Why it is not accepted, or why it needed approval"}
      - {name: decision, data_type: varchar, description: "Who approved or denied it, and why"}
      - name: acl_basis
        data_type: varchar
        description: "computed, supplied or provisional"
        data_tests:
          - accepted_values: {arguments: {values: [computed, supplied, provisional]}}
      - {name: incremental_kw, data_type: double, description: The incremental ACL}
      - {name: shutdown_kw, data_type: double, description: The reduction reported as a change of status}
      - {name: cmd_kw, data_type: double, description: "Committed Maximum Demand, which is Net ACL less the declared value"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - name: zone
        data_type: varchar
        description: "{{ doc('zone') }}"
        data_tests:
          - relationships: {arguments: {to: ref('zones'), field: zone}}
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}"}
      - {name: source, data_type: varchar, description: "{{ doc('source') }}"}
      - name: is_acl_known
        data_type: boolean
        description: False if it rests on a gap that has not been waived. A missing reading then shows as 0 kW
        data_tests:
          - not_null
      - {name: nyiso_status, data_type: varchar, description: "NYISO's status, where the enrollment gives it"}

  - name: verification_hours
    description: >-
      One row for each peak hour on which a provisional or incremental ACL is verified, with its reading, file and
      line.
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1.2, ICAP Manual 4.12.4.2]
            says: A Provisional ACL is verified on the period's own peak hours, from the day its meter was installed
    columns:
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: span, data_type: varchar, description: "What is verified: the capability period for a provisional ACL, or the month for an incremental one"}
      - {name: hour, data_type: timestamptz, description: "{{ doc('hour') }}"}
      - {name: net_kw, data_type: double, description: "{{ doc('net_kw') }}"}
      - {name: reduction_kw, data_type: double, description: "{{ doc('added_back_kw') }}"}
      - {name: dsasp_baseline_kw, data_type: double, description: "{{ doc('dsasp_baseline_kw') }}"}
      - {name: value_kw, data_type: double, description: "{{ doc('value_kw') }}"}
      - {name: meter_source, data_type: varchar, description: "{{ doc('meter_source') }}"}
      - {name: adjustment_source, data_type: varchar, description: "{{ doc('adjustment_source') }}"}
      - {name: late_file_no, data_type: bigint, description: "The number of a file that has another reading for this hour, but missed the deadline"}
      - {name: is_estimated, data_type: boolean, description: "{{ doc('is_estimated') }}"}

  - name: verification_spans
    description: >-
      One row for each provisional period or incremental month of a resource, with the ACL that its own peak hours
      give.
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1.2, ICAP Manual 4.12.4.2]
            says: >-
              With under 20 peak hours the Provisional ACL stands, and with no data reported the Verified ACL is zero

  - name: verified_acl
    description: >-
      One row for each period and resource with a provisional or incremental ACL (MST 5.12.11.1.2 and 5.12.11.1.5).
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [MST 5.12.11.1.5, ICAP Manual 4.12.4.3.1]
            says: >-
              An Incremental ACL's Verified ACL averages the two highest monthly ACLs, with a zero for each unreported
              month
    data_tests:
      - unique_key: {arguments: {columns: [capability_period, resource_id]}}
    columns:
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}"}
      - name: resource_id
        data_type: varchar
        description: "{{ doc('resource_id') }}"
        data_tests:
          - relationships: {arguments: {to: ref('acl'), field: resource_id}}
      - {name: verified_acl_kw, data_type: double, description: "The Verified ACL. Until it is final, a running one on the peak hours so far, and null until 20 of them have readings"}
      - name: verifies
        data_type: varchar
        description: "{{ doc('verifies') }}"
        data_tests:
          - accepted_values: {arguments: {values: [provisional, incremental]}}
      - {name: hours_to_report, data_type: bigint, description: Peak hours for which a reading is due}
      - {name: hours_reported, data_type: bigint, description: Those that have one}
      - {name: is_final, data_type: boolean, description: Whether verification has closed}
      - {name: verification_closes_at, data_type: timestamptz, description: The deadline for the readings}
      - {name: unknown_because, data_type: varchar, description: "Why it is unknown, and the remedy. A missing reading then shows as 0 kW"}

  - name: verification_gaps
    description: >-
      One row for each closed verification that lacks peak hours or readings, with the remedy and any waiver.
