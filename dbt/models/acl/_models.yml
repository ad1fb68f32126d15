models:
  - name: peak_hour_readings
    description: >-
      One row for each month, SCR and peak hour of the prior like period: the net load that counted at enrollment
      close, or null.

  - name: peak_hour_adjustments
    description: >-
      One row for each SCR and adjusted peak hour, as the adjustments stood at each month's enrollment close.

  - name: acl_options
    description: >-
      One row for each month, SCR and month whose adjustments could apply: the ACL that would follow.

  - name: acl_hours
    description: >-
      One row for each peak hour of each computed ACL, with its reading, adjustments, file and line, and whether it is
      among the 20 used.

  - name: acl
    description: >-
      One row for each month and SCR with an enrollment in force, unless it is separated (MST 5.12.11.1.1).
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, resource_id]}}
    columns:
      - {name: month, data_type: varchar, description: "The auction month, as 2021-08"}
      - {name: resource_id, data_type: varchar, description: The resource}
      - {name: acl_kw, data_type: double, description: Average Coincident Load}
      - {name: net_acl_kw, data_type: double, description: ACL plus incremental less shutdown}
      - {name: declared_kw, data_type: double, description: Subscribed load plus subscribed generation}
      - {name: status, data_type: varchar, description: "accepted, pending, denied or rejected"}
      - {name: reasons, data_type: varchar, description: "Why it is not accepted, or why it needed approval"}
      - {name: decision, data_type: varchar, description: "Who approved or denied it, and why"}
      - {name: acl_basis, data_type: varchar, description: "computed, supplied or provisional"}
      - {name: incremental_kw, data_type: double, description: The incremental ACL}
      - {name: shutdown_kw, data_type: double, description: The reduction reported as a change of status}
      - {name: cmd_kw, data_type: double, description: "Committed Maximum Demand, which is Net ACL less the declared value"}
      - {name: aggregation_id, data_type: varchar, description: The aggregation}
      - {name: rip, data_type: varchar, description: The Responsible Interface Party}
      - {name: zone, data_type: varchar, description: "The load zone, A to K"}
      - {name: capability_period, data_type: varchar, description: The capability period}
      - {name: source, data_type: varchar, description: "The file, line and hash from which it was read"}
      - {name: is_acl_known, data_type: boolean, description: "False if it rests on a gap that has not been waived. A missing reading then shows as 0 kW"}
      - {name: nyiso_status, data_type: varchar, description: "NYISO's status, where the enrollment gives it"}

  - name: verification_hours
    description: >-
      One row for each peak hour on which a provisional or incremental ACL is verified, with its reading, file and
      line.

  - name: verification_spans
    description: >-
      One row for each provisional period or incremental month of a resource, with the ACL that its own peak hours
      give.

  - name: verified_acl
    description: >-
      One row for each period and resource with a provisional or incremental ACL (MST 5.12.11.1.2 and 5.12.11.1.5).
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [capability_period, resource_id]}}
    columns:
      - {name: capability_period, data_type: varchar, description: The capability period}
      - {name: resource_id, data_type: varchar, description: The resource}
      - {name: verified_acl_kw, data_type: double, description: "The Verified ACL, from the readings so far until it is final"}
      - {name: verifies, data_type: varchar, description: provisional or incremental}
      - {name: hours_to_report, data_type: bigint, description: Peak hours for which a reading is due}
      - {name: hours_reported, data_type: bigint, description: Those that have one}
      - {name: is_final, data_type: boolean, description: Whether verification has closed}
      - {name: verification_closes_at, data_type: timestamptz, description: The deadline for the readings}
      - {name: unknown_because, data_type: varchar, description: "Why it is unknown, and the remedy. A missing reading then shows as 0 kW"}

  - name: verification_gaps
    description: >-
      One row for each closed verification that lacks peak hours or readings, with the remedy and any waiver.
