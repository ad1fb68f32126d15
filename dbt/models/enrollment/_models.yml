models:
  - name: enrollment_rows
    description: >-
      One row for each month and resource: the enrollment in force at the month's enrollment close, in the aggregation
      to which it was last moved. Separated resources have none.

  - name: aggregations
    description: >-
      One row for each aggregation and period. Its RIP and zone are those of most of its members in its first month.

  - name: enrollment_checks
    description: >-
      One row for each month and resource, with the rejections that do not depend on earlier months.

  - name: enrollment_candidates
    description: >-
      One row for each month and resource, with all that is needed to judge it.

  - name: approvals
    description: >-
      One row for each approval or denial that counts for a month, bound to the reasons that were pending.

  - name: enrollment_status
    description: >-
      One row for each month and resource of either program: accepted, pending, denied or rejected, with the reasons
      and the ACL.
    data_tests:
      - unique_key: {arguments: {columns: [month, resource_id]}}

  - name: accepted_scrs
    description: >-
      One row for each month and accepted SCR.
