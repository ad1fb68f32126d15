models:
  - name: open_deadlines
    description: >-
      One row for each deadline that readiness is checked for.

  - name: readiness_gaps
    description: >-
      One row for each thing that a deadline lacks, open or not.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.4]
            says: Generation in the NYCA or locality peak hour is reported each year

  - name: readiness
    description: >-
      One row for each thing that an open deadline still lacks.
    config: {contract: {enforced: true}}
    columns:
      - {name: milestone, data_type: varchar, description: The deadline}
      - {name: subject, data_type: varchar, description: "Its month, capability period, event or notice"}
      - {name: code, data_type: varchar, description: The readiness check}
      - {name: item, data_type: varchar, description: "The resource, aggregation or zone"}
      - {name: closes_at, data_type: timestamptz, description: When it closes}
      - {name: mw_at_stake, data_type: double, description: The declared value concerned}
      - {name: usd_at_stake, data_type: "decimal(18,2)", description: One month of that at the latest spot price; null if none is known}
      - {name: detail, data_type: varchar, description: What is lacking}

  - name: readiness_quality
    description: >-
      One row for each open deadline and readiness check that has gaps, with their totals.

  - name: latest_spot_prices
    description: One row for each locality, with the last spot price known.

  - name: sites
    description: One row for each resource, with the last name that it was given.

  - name: stakes
    description: >-
      One row for each month and site or aggregation, with its MW and a month of them at the latest spot price.

  - name: meter_requests
    description: >-
      One row for each site and use for which readings are missing and can still count, with the utility, account and hours.

  - name: todo_months
    description: One row for each month, with the deadlines that are still ahead of it.

  - name: todo_findings
    description: The gate's findings, with one row for each cause.

  - name: todo_offers
    description: One row for each month's offer from this month on, and one for each that should be restated.

  - name: todo_charges
    description: The to-do list's items about shortfalls that can be covered, that are coming, and that are final.

  - name: todo
    description: >-
      The to-do list, with one row for each offer and each cause, the most urgent first.
    config: {contract: {enforced: true}}
    columns:
      - {name: section, data_type: varchar, description: "offer, restate, action, chase, or history for what is waived or about closed months"}
      - {name: due_at, data_type: timestamptz, description: "The next deadline that it bears on; for a draft, when it will be published. Null if there is none"}
      - {name: month, data_type: varchar, description: The first month concerned}
      - {name: aggregation_id, data_type: varchar, description: "The aggregation, if it is about one only"}
      - {name: resource_id, data_type: varchar, description: "The site, if it is about one only"}
      - {name: resource_name, data_type: varchar, description: That site's name}
      - {name: what, data_type: varchar, description: How things stand}
      - {name: what_to_do, data_type: varchar, description: The remedy. Null for an offer that needs nothing}
      - {name: command, data_type: varchar, description: "The command that decides it, if one can"}
      - {name: mw, data_type: double, description: "An offer's MW without what is held, or the change to restate. Else the MW at stake: the offers held, or the sites' declared values. Null if unknown, never 0"}
      - {name: usd, data_type: "decimal(18,2)", description: "One month of that at the latest spot price; for acl_exposure and charge_final, the charges of all its months. Null if unknown, never 0"}
      - {name: finding_id, data_type: varchar, description: The first finding behind it}
      - {name: position, data_type: bigint, description: 1 is the most urgent}
      - {name: code, data_type: varchar, description: "The check, or acl_exposure or charge_final. Null for an offer and for a shortfall that can still be covered"}
      - {name: last_month, data_type: varchar, description: The last month concerned}
      - {name: is_blocking, data_type: boolean, description: "Whether it holds an offer; for an offer, whether it is blank, held in any part, or not published as it should be"}
      - {name: transmission_owner, data_type: varchar, description: The utility to ask for readings}
      - {name: account_number, data_type: varchar, description: The account to ask about}
      - {name: hours, data_type: varchar, description: "The hours to ask for, by day and hour beginning"}
      - {name: decisions, data_type: varchar, description: "Those that a person can make on it: approve deny, waive, withdraw or restate"}
      - {name: seen, data_type: varchar, description: "What such a decision is bound to: the pending reasons, the findings' ids, a refused file's number and hash, or the result's hash"}
      - {name: finding_ids, data_type: "varchar[]", description: "Every finding behind it; for charge_final, an id for each month's charge"}
