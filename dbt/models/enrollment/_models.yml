models:
  - name: enrollment_rows
    description: >-
      One row for each month and resource: the enrollment in force at the month's enrollment close, in the aggregation
      to which it was last moved. Separated resources have none.

  - name: aggregations
    description: >-
      One row for each month and aggregation of its period. Its RIP and zone are those that NYISO last accepted, or else
      those of most of its members in its first month.

  - name: enrollment_checks
    description: >-
      One row for each month and resource, with the rejections that do not depend on earlier months.

  - name: enrollment_candidates
    description: >-
      One row for each month and resource, with all that is needed to judge it.

  - name: approvals
    description: >-
      One row for each month, resource and pending reason on which an approval or denial counts.

  - name: enrollment_status
    description: >-
      One row for each month and resource of either program: accepted, pending, denied or rejected, with the reasons
      and the ACL.
    data_tests:
      - unique_key: {arguments: {columns: [month, resource_id]}}

  - name: accepted_scrs
    description: >-
      One row for each month and accepted SCR.

  - name: enrollment_gaps
    description: >-
      One row for each month, resource and gap that leaves its ACL or declared value unknown, with the remedy and any
      waiver.

  - name: load_change_reports
    description: >-
      One row for each change of load or status that was reported, and whether that was in time.
