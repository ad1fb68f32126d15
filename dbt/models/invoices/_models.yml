models:
  - name: invoiced_months
    description: >-
      One row for each RIP and month that has an invoice row, and whether a refused row leaves either side unknown.

  - name: invoice_details
    description: >-
      The sites, events and aggregations behind each line of invoice_differences. Payments are positive, and charges negative.
    config: {contract: {enforced: true}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: line, data_type: varchar, description: "capacity, energy, guarantee or deficiency"}
      - {name: subject, data_type: varchar, description: "The site, aggregation or zone. Null if the invoice names none"}
      - {name: event_id, data_type: varchar, description: The call. Null if the invoice names none}
      - {name: ours_usd, data_type: "decimal(18,2)", description: What our statement has}
      - {name: invoiced_usd, data_type: "decimal(18,2)", description: What the invoices have}
      - {name: difference_usd, data_type: "decimal(18,2)", description: Invoiced less ours}
      - {name: is_compared, data_type: boolean, description: "False if the line was invoiced as one sum, so that each row has only one side"}
      - {name: made_of, data_type: varchar, description: "The auctions, events, charges or sites in our amount"}
      - {name: source, data_type: varchar, description: "The invoice rows, with file, line and hash"}

  - name: invoice_differences
    description: >-
      Four rows for each RIP and month that has an invoice row: NYISO's amounts against our statement's. Payments are
      positive, and charges negative.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, rip, line]}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: line, data_type: varchar, description: "capacity, energy, guarantee or deficiency"}
      - {name: ours_usd, data_type: "decimal(18,2)", description: "What our statement has. Null if that is unknown, or could rest on a refused row"}
      - {name: invoiced_usd, data_type: "decimal(18,2)", description: The sum of the invoice rows. Null if a refused one could be among them}
      - {name: difference_usd, data_type: "decimal(18,2)", description: Invoiced less ours. A negative amount is against us}
      - {name: dispute_usd, data_type: "decimal(18,2)", description: "What NYISO paid too little or charged too much, else 0"}
      - {name: outcome, data_type: varchar, description: "agrees, against us, in our favor, parts differ (only the sums agree) or unknown"}
      - {name: detail, data_type: varchar, description: "The difference in words, or why it is unknown"}
