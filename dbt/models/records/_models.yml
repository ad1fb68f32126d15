# What stood at each deadline. A model with `deadline` gives the partitioned asset of its name, less `_records`, which
# writes each subject's rows to deadlines/ and shows the `totals`.
models:
  - name: peak_hour_posting_records
    description: The peak hours of the prior like period, on which this period's ACLs rest.
    config:
      meta:
        deadline:
          milestone: peak_hours_posting
          subject: period
          totals: >-
            count(*) as hours, count(distinct zone) as zones, max(nyca_load_mw) as highest_nyca_load_mw

  - name: enrollment_close_records
    description: Each enrollment and its ACL when the month's enrollment closed, before any approval.
    config:
      meta:
        deadline:
          milestone: enrollment
          subject: month
          totals: >-
            count(*) filter (status = 'accepted') as accepted, count(*) filter (status = 'pending') as pending,
            count(*) filter (status = 'rejected') as rejected,
            sum(declared_kw) filter (status = 'accepted') / 1000 as accepted_declared_mw

  - name: aggregation_management_records
    description: Each aggregation's members and strike price when aggregation management closed.
    config:
      meta:
        deadline:
          milestone: aggregation_management
          subject: month
          totals: >-
            count(distinct aggregation_id) as aggregations, count(*) as resources, sum(ucap_kw) / 1000 as ucap_mw

  - name: response_deadline_records
    description: Each called resource's readings on the 75th day after the event.
    config:
      meta:
        deadline:
          milestone: response_deadline
          subject: event
          totals: >-
            count(distinct resource_id) as resources_called,
            count(distinct resource_id) filter (net_kw is null and generator_kw is null) as resources_missing_data,
            sum(declared_kw) / count(distinct hour) / 1000 as declared_mw

  - name: verification_window_records
    description: The Verified ACL of each provisional and incremental resource when verification closed.
    config:
      meta:
        deadline:
          milestone: verification
          subject: period
          totals: >-
            count(*) as resources, count(*) filter (hours_reported < hours_to_report) as resources_missing_data,
            sum(verified_acl_kw) / 1000 as verified_acl_mw
