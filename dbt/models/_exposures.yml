exposures:
  - name: ucap_offer
    label: The offer (ucap.csv)
    type: application
    owner: {name: The Responsible Interface Party}
    description: >-
      The MW that each aggregation may offer in a month, once it has passed the gate. It is ucap.csv in each version
      under published/, which also keeps the rows that the offer rests on.
    depends_on:
      - ref('aggregation_ucap')
      - ref('resource_ucap')
      - ref('aggregation_factors')
      - ref('aggregation_factor_hours')
      - ref('acl')
      - ref('acl_hours')
      - ref('strike_prices')
      - ref('rules_in_force')
      - ref('peak_hours')
      - ref('performance_hours')
      - ref('resource_factors')
      - ref('rip_factor_weights')
      - ref('rip_factors')
      - ref('program_factors')
      - ref('posted_factors')

  - name: monthly_statements
    label: The statements
    type: application
    owner: {name: The Responsible Interface Party}
    description: >-
      A workbook for each RIP and month in workbooks/statements/, with what it is paid and charged, line by line.
    depends_on:
      - ref('statements')
      - ref('statement_lines')
      - ref('capacity_invoices')
      - ref('shortfalls')
      - ref('sanction_exposure')

  - name: audit_report
    label: The report
    type: dashboard
    owner: {name: The Responsible Interface Party}
    description: >-
      The static site that `ucap report` writes, in which an auditor follows an offer or a payment back to its inputs.
    depends_on:
      - ref('acl')
      - ref('acl_hours')
      - ref('aggregation_factor_hours')
      - ref('aggregation_factors')
      - ref('aggregation_ucap')
      - ref('aggregation_scorecards')
      - ref('auction_awards')
      - ref('auction_months')
      - ref('auction_prices')
      - ref('auction_purchases')
      - ref('calendar')
      - ref('call_sheet')
      - ref('calls')
      - ref('cbl_days')
      - ref('cbl_hours')
      - ref('clearing_prices')
      - ref('demand_curves')
      - ref('eford_windows')
      - ref('energy_payment_hours')
      - ref('energy_payments')
      - ref('energy_reductions')
      - ref('enrollment_status')
      - ref('event_scorecards')
      - ref('events')
      - ref('forecast')
      - ref('lse_positions')
      - ref('market_bill_lines')
      - ref('market_bills')
      - ref('market_months')
      - ref('open_calls')
      - ref('peak_hours')
      - ref('performance_hours')
      - ref('positions')
      - ref('posted_factors')
      - ref('program_factors')
      - ref('resource_factors')
      - ref('resource_ucap')
      - ref('rip_factor_weights')
      - ref('rip_factors')
      - ref('rule_values')
      - ref('rules_in_force')
      - ref('sanction_exposure')
      - ref('shortfalls')
      - ref('spot_results')
      - ref('statement_lines')
      - ref('statements')
      - ref('strike_prices')
      - ref('supplier_positions')
      - ref('supplier_ratings')
      - ref('supply_curves')
      - ref('todo')
      - ref('zone_positions')

  - name: filings
    label: The filings
    type: application
    owner: {name: The Responsible Interface Party}
    description: What `ucap filing` writes for NYISO, and the drafts in workbooks/.
    depends_on:
      - ref('enrollment_filing_rows')
      - ref('response_filing_rows')
      - ref('verification_filing_rows')
      - ref('partial_sales_filing_rows')
      - ref('peak_demand_filing_rows')

  - name: statements_for_customers
    label: The customers' statements
    type: application
    owner: {name: The Responsible Interface Party}
    description: What `ucap statement` writes for each customer.
    depends_on:
      - ref('customer_statements')
      - ref('customer_lines')
      - ref('payouts')
      - ref('payout_lines')
      - ref('event_scorecards')
      - ref('performance_hours')
      - ref('response_filing_rows')
