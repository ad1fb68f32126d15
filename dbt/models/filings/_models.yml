# Each `_filing_rows` model begins with the same columns. `subject` is a month, period or event. A row that `is_filed`
# goes in the file. `problem` says why it does not, or why a cell is blank, and `note` what else its RIP should know.
# Each also has the site's name, account, zone and aggregation, for a template that asks for them.
models:
  - name: filing_refusals
    description: >-
      The refused rows that put a filed value in doubt, each with its file, line and fault.

  - name: enrollment_filing_rows
    description: >-
      One row for each month and resource, with the fields of an enrollment and its loads in the peak hours.

  - name: enrollment_filing_changes
    description: >-
      One row for each site that a month's enrollment filing adds, changes or separates, since the last one sent.

  - name: response_filing_rows
    description: >-
      One row for each paid hour of a called resource, with its metered load, generator output and baselines.

  - name: verification_filing_rows
    description: >-
      One row for each peak hour by which a provisional or incremental ACL is verified, with the metered load.

  - name: partial_sales_filing_rows
    description: >-
      One row for each member of an aggregation that sold less than it offered, with its part of the sale.

  - name: peak_demand_filing_rows
    description: >-
      One row for each month and accepted SCR, with its highest hourly load.
