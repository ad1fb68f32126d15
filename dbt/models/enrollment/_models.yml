models:
  - name: enrollment_rows
    description: >-
      One row for each month and resource: the enrollment in force at the month's enrollment close, in the aggregation
      to which it was last moved. Separated resources have none.
    config:
      meta:
        rules:
          - sections: ["Training: Enrollment"]
            says: >-
              Which enrollment and aggregation are in force in a month, and the declared value as subscribed load plus
              generation

  - name: aggregations
    description: >-
      One row for each month and aggregation of its period. Its RIP and zone are those that NYISO last accepted, or else
      those of most of its members in its first month.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.2]
            says: An aggregation has one RIP and one load zone

  - name: enrollment_checks
    description: >-
      One row for each month and resource, with the rejections that do not depend on earlier months.
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1, ICAP Manual 4.12.2, "Training: Enrollment"]
            says: >-
              A subscribed generator is rated 100 kW or more, subscribed values fit the response type, and an account has one RIP
              and one program
            macro: rejections_by_row
          - sections: [EDRP Manual 2.7]
            says: The least size of a small customer aggregation in EDRP
            macro: rejections_by_row

  - name: enrollment_candidates
    description: >-
      One row for each month and resource, with all that is needed to judge it.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.3.3.2, ICAP Manual 4.12.4.3.2]
            says: A reported Change of Status must show in the enrollment of each month that it touches

  - name: approvals
    description: >-
      One row for each month, resource and pending reason that was approved or denied in time.

  - name: enrollment_status
    description: >-
      One row for each month and resource of either program: accepted, pending, denied or rejected, with the reasons
      and the ACL.
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1.3.2, MST 5.12.11.1.5, ICAP Manual 4.12.4.3]
            says: The Net ACL is the ACL plus an Incremental ACL, less a Change of Status
          - sections: ["Training: Declared value"]
            says: The declared value may not exceed the Net ACL
            macro: rejections_by_history
          - sections: [MST 5.12.11.1.2, ICAP Manual 4.12.4.2]
            says: Who may enroll with a Provisional ACL, and only in its first three periods with a RIP
            macro: rejections_by_history
          - sections: [MST 5.12.11.1.5, ICAP Manual 4.12.4.3.1]
            says: Who may report an Incremental ACL, how large it may be, and when the declared value may rise with it
            macro: rejections_by_history
          - sections: [EDRP Manual 5.2.1]
            says: A RIP keeps the CBL method the same through a capability period
            macro: rejections_by_history
          - sections: ["Training: Enrollment"]
            says: A change to a monitored field leaves the enrollment pending until it is approved
            macro: pending_reasons
          - sections: [ICAP Manual 4.12.4.2.2]
            says: A request to use existing ACL data needs approval
            macro: pending_reasons
    data_tests:
      - unique_key: {arguments: {columns: [month, resource_id]}}

  - name: accepted_scrs
    description: >-
      One row for each month and accepted SCR.

  - name: enrollment_gaps
    description: >-
      One row for each month, resource and gap that leaves its ACL or declared value unknown, with the remedy and any
      waiver.

  - name: reported_load_changes
    description: >-
      One row for each change of load or status that was reported in time for NYISO to take it.

  - name: reported_shutdowns
    description: >-
      One row for each month and accepted SCR that a reported change of status covers, with the kW that were reported,
      and those reported before the month began.
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1.3.2]
            says: A reported Change of Status lowers the ACL of the months that had not yet begun

  - name: load_change_reports
    description: >-
      One row for each change of load or status that was reported, and whether that was in time.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.3.3.2]
            says: No Change of Status is taken after the period in which it began
