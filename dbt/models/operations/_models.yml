models:
  - name: open_deadlines
    description: >-
      One row for each deadline that readiness is checked for.

  - name: readiness_gaps
    description: >-
      One row for each thing that a deadline lacks, open or not.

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
      - {name: usd_at_stake, data_type: "decimal(18,2)", description: One month of that at the month's usual price; null if none is known}
      - {name: detail, data_type: varchar, description: What is lacking}

  - name: readiness_quality
    description: >-
      One row for each open deadline and readiness check that has gaps, with their totals.

  - name: sites
    description: One row for each resource, with the last name that it was given.
    columns:
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: resource_name, data_type: varchar, description: The name on its latest enrollment that has one}

  - name: stakes
    description: >-
      One row for each month and site or aggregation, with its MW and a month of them at the month's usual price.

  - name: meter_requests
    description: >-
      One row for each site and use for which readings are missing and can still count, with the utility, account and hours.

  - name: enrollment_changes
    description: One row for each site that a month's enrollment adds, changes or separates, against what DRIS has.
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: ["Training: Enrollment"]
            says: An enrollment stays in effect until the RIP changes it or its period ends
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: program, data_type: varchar, description: SCR or EDRP}
      - {name: resource_name, data_type: varchar, description: The site's name}
      - {name: zone, data_type: varchar, description: "{{ doc('zone') }}"}
      - {name: change, data_type: varchar, description: "new, changed or separated. In a period's first month every site is new"}
      - {name: detail, data_type: varchar, description: "For a changed site, each field with its old and new value"}
      - {name: ucap_kw, data_type: double, description: "By how much its UCAP differs, up or down"}
      - {name: is_sent_by_input, data_type: boolean, description: Whether its row has a submitted_at or a nyiso_status}

  - name: monthly_duties
    description: The enrollments, strike prices and partial-sales reports that each RIP owes.

  - name: call_duties
    description: The responses and the replies to notices that each RIP owes.

  - name: period_duties
    description: The verification, peak demand and generation at the peak that each RIP owes.

  - name: load_change_duties
    description: The reports of a change of load or status, and of its end, that each RIP owes.

  - name: owed_duties
    description: One row for each duty, before anyone has said what became of it.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.4]
            says: Generation in the NYCA or locality peak hour is reported each year
          - sections: [ICAP Manual 4.3.3.1]
            says: The return of a site's load is reported within two business days

  - name: duties
    description: >-
      One row for each thing that a RIP owes NYISO by a deadline, with its state and what is lost if it is missed.
    config: {contract: {enforced: true}}
    columns:
      - {name: kind, data_type: varchar, description: "enrollment, strike-price, reply, response, partial-sales, change-of-load, change-of-status, end-of-change, verification, peak-demand or peak-generation"}
      - {name: subject, data_type: varchar, description: "Its month, period, event_id or notice; for a change, the site and the first day"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: due_at, data_type: timestamptz, description: Its deadline}
      - {name: state, data_type: varchar, description: "open, written, sent, overdue or missed"}
      - {name: mw, data_type: double, description: The MW that it is about. Null if unknown}
      - {name: energy_usd, data_type: "decimal(18,2)", description: The energy payments and guarantees that are lost if it is missed. Null if unknown}
      - {name: capacity_usd, data_type: "decimal(18,2)", description: "An estimate of the capacity revenue that is lost, or the charge that follows, if it is missed. Null if unknown"}
      - {name: detail, data_type: varchar, description: What it has to say}
      - {name: opens_at, data_type: timestamptz, description: "When NYISO first takes it, if it has a window"}
      - {name: is_on_todo, data_type: boolean, description: "Whether it is on the to-do list: not settled, and near enough"}
      - {name: written_at, data_type: timestamptz, description: "When `ucap filing --output` last saved it"}
      - {name: sent_at, data_type: timestamptz, description: "When it was sent, if a person recorded that"}
      - {name: recorded_by, data_type: varchar, description: Who recorded it as sent or missed}
      - {name: recorded_at, data_type: timestamptz, description: When they did}
      - {name: receipt, data_type: varchar, description: DRIS's receipt}
      - {name: reason, data_type: varchar, description: "Why it was missed, or a note"}
      - {name: month, data_type: varchar, description: "The month that it is about, if one"}
      - {name: seen, data_type: varchar, description: "What a record of it is bound to: the duty, and a hash of what it holds"}

  - name: todo_duties
    description: The to-do list's items about duties that are not settled.

  - name: todo_auctions
    description: The to-do list's reminders of the strip and monthly auctions, with what can be offered.

  - name: todo_months
    description: One row for each month, with the deadlines that are still ahead of it.

  - name: todo_findings
    description: The gate's findings, with one row for each cause.

  - name: todo_offers
    description: One row for each month's offer from this month on, and one for each that should be restated.

  - name: todo_charges
    description: The to-do list's items about shortfalls that can be covered, that are coming, and that are final.

  - name: todo_adjustments
    description: One item for each closed month whose payouts have changed since, or can no longer be worked out.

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
      - {name: usd, data_type: "decimal(18,2)", description: "One month of that at the month's usual price; for acl_exposure and charge_final, the charges of all its months; for a duty, all that is lost if it is missed; for an adjustment, its sum; for an invoice, the size of the difference. Null if unknown, never 0"}
      - {name: finding_id, data_type: varchar, description: The first finding behind it}
      - {name: position, data_type: bigint, description: 1 is the most urgent}
      - {name: code, data_type: varchar, description: "The check, or acl_exposure, charge_final, duty, adjustment, strip_auction or monthly_auction. Null for an offer and for a shortfall that can still be covered"}
      - {name: last_month, data_type: varchar, description: The last month concerned}
      - {name: is_blocking, data_type: boolean, description: "Whether it holds an offer; for an offer, whether it is blank, held in any part, or not published as it should be"}
      - {name: transmission_owner, data_type: varchar, description: The utility to ask for readings}
      - {name: account_number, data_type: varchar, description: The account to ask about}
      - {name: hours, data_type: varchar, description: "The hours to ask for, by day and hour beginning"}
      - {name: decisions, data_type: varchar, description: "Those that a person can make on it: approve deny, waive, withdraw, restate or sent missed"}
      - {name: seen, data_type: varchar, description: "What such a decision is bound to: the pending reasons, the findings' ids, a refused file's number and hash, the result's hash, or the duty"}
      - {name: finding_ids, data_type: "varchar[]", description: "Every finding behind it; for charge_final, an id for each month's charge"}
      - {name: duty_rip, data_type: varchar, description: "For a duty, the RIP that owes it"}
      - {name: duty_state, data_type: varchar, description: "For a duty, open, written or overdue"}
