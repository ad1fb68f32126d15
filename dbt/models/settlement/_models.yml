models:
  - name: energy_payment_hours
    description: >-
      One row for each paid hour of each called resource, with its MWh, price and amount before rounding.

  - name: energy_payments
    description: >-
      One row for each resource called to each event, test or TDRP call (ICAP Manual 4.12.8).
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [event_id, resource_id]}}
    columns:
      - {name: event_id, data_type: varchar, description: "The event, test or TDRP call"}
      - {name: resource_id, data_type: varchar, description: The resource}
      - {name: program, data_type: varchar, description: The program under which it was called}
      - {name: energy_usd, data_type: "decimal(18,2)", description: Null if a price is missing}
      - {name: guarantee_usd, data_type: "decimal(18,2)", description: "The bid production cost guarantee of each calendar day that this is the last event to touch; null if a price is missing"}
      - {name: paid_mwh, data_type: double, description: The reduction above any day-ahead schedule}
      - {name: hours_without_baseline, data_type: bigint, description: Paid as 0 MWh}
      - {name: hours_without_reading, data_type: bigint, description: Paid as 0 MWh}
      - {name: hours_without_price, data_type: bigint, description: Hours with a reduction and no LBMP}
      - {name: is_final, data_type: boolean, description: Whether the response deadline has passed}
      - {name: rip, data_type: varchar, description: The Responsible Interface Party}
      - {name: aggregation_id, data_type: varchar, description: The aggregation}
      - {name: month, data_type: varchar, description: The month of the event}

  - name: auction_prices
    description: >-
      One row for each month, locality and auction, with its clearing price.

  - name: spot_prices
    description: >-
      One row for each month and locality with an actual spot price. No charge rests on a simulated one.

  - name: capacity_payments
    description: >-
      One row for each sale of UCAP.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, aggregation_id, auction, "coalesce(sale_id, '')"]}}
    columns:
      - {name: month, data_type: varchar, description: "The auction month, as 2021-08"}
      - {name: aggregation_id, data_type: varchar, description: The aggregation}
      - {name: auction, data_type: varchar, description: "strip, monthly, spot or bilateral"}
      - {name: rip, data_type: varchar, description: The Responsible Interface Party}
      - {name: locality, data_type: varchar, description: "ROS, GHI, NYC or LI"}
      - {name: mw, data_type: double, description: UCAP sold; negative for a purchase}
      - {name: price_usd_per_kw_month, data_type: double, description: "The sale's own price, or else the auction's"}
      - {name: capacity_usd, data_type: "decimal(18,2)", description: Null if there is no price}
      - {name: source, data_type: varchar, description: "The file, line and hash from which it was read"}
      - {name: is_simulated, data_type: boolean, description: Whether the sale or its price is from a simulated auction}
      - {name: sale_id, data_type: varchar, description: "Tells apart several sales of one month and auction"}

  - name: capacity_invoices
    description: >-
      One row for each sale and invoice period of its month. The parts add up to the payment.
    config: {contract: {enforced: true}}
    columns:
      - {name: month, data_type: varchar, description: "The auction month, as 2021-08"}
      - {name: aggregation_id, data_type: varchar, description: The aggregation}
      - {name: auction, data_type: varchar, description: "strip, monthly, spot or bilateral"}
      - {name: starts_on, data_type: date, description: The invoice period's first day}
      - {name: ends_on, data_type: date, description: Its last day}
      - {name: rip, data_type: varchar, description: The Responsible Interface Party}
      - {name: capacity_usd, data_type: "decimal(18,2)", description: "The payment's share, by days"}
      - {name: sale_id, data_type: varchar, description: "Tells apart several sales of one month and auction"}

  - name: resource_positions
    description: >-
      One row for each month and accepted SCR, with its UCAP per declared kW and the share of it that was sold.

  - name: daily_peak_load
    description: >-
      One row for each SCR and day with readings in a watched month, with the day's highest hourly load.

  - name: reported_load_changes
    description: >-
      One row for each change of load or status that was reported in time for NYISO to take it.

  - name: load_falls
    description: >-
      One row for each run of more than 7 days on which an SCR's load stayed below its ACL by the reporting threshold.

  - name: load_changes
    description: >-
      One row for each change of load or of status found in the meter data (ICAP Manual 4.3.3).
    config: {contract: {enforced: true}}
    columns:
      - {name: resource_id, data_type: varchar, description: The resource}
      - {name: starts_on, data_type: date, description: The first low day}
      - {name: ends_on, data_type: date, description: The last low day so far}
      - {name: kind, data_type: varchar, description: "load, or status if it lasted over 60 days"}
      - {name: days, data_type: bigint, description: How long it has lasted}
      - {name: fall_kw, data_type: double, description: ACL less the highest hour of those days}
      - {name: zone_fall_kw, data_type: double, description: The most that its RIP's falls in the zone added up to meanwhile}
      - {name: must_report, data_type: boolean, description: "Whether NYISO must be told, and not only a record kept"}
      - {name: is_reported, data_type: boolean, description: Whether a report or a shutdown covers each of its enrolled months}
      - {name: report_by, data_type: timestamptz, description: The deadline for the report}
      - {name: rip, data_type: varchar, description: The Responsible Interface Party}
      - {name: zone, data_type: varchar, description: "The load zone, A to K"}
      - {name: month, data_type: varchar, description: The month in which it began}
      - {name: capability_period, data_type: varchar, description: The capability period}
      - {name: unreported_months, data_type: varchar, description: "The enrolled months that no report or shutdown covers"}
      - {name: days_with_gaps, data_type: bigint, description: "Days in it that lack a reading"}
      - {name: first_gap_on, data_type: date, description: "The first of those"}

  - name: acl_gaps
    description: >-
      One row for each month, SCR and way in which it showed less load than it was enrolled with.

  - name: resource_shortfalls
    description: >-
      One row for each month, resource and kind of shortfall, and whether that kind is the resource's greatest in the
      period.

  - name: aggregation_positions
    description: >-
      One row for each month and aggregation, with what was sold beyond what could be.

  - name: portfolio_hours
    description: >-
      One row for each month and resource in its RIP's best hour in the zone, added to it from the second test, or
      left out by its former RIP.

  - name: portfolio_performance
    description: >-
      One row for each month, RIP and zone with sales: UCAP sold against UCAP shown (ICAP Manual 4.12.4.6).

  - name: shortfalls
    description: >-
      One row for each shortfall that bears a deficiency charge.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, kind, subject]}}
    columns:
      - {name: month, data_type: varchar, description: "The auction month, as 2021-08"}
      - {name: kind, data_type: varchar, description: "provisional_acl, incremental_acl, reported_change_of_status, unreported_change_of_status, invalid_enrollment, oversold, spot_only or portfolio"}
      - {name: subject, data_type: varchar, description: "The resource, the aggregation, or the RIP and zone"}
      - {name: rip, data_type: varchar, description: The Responsible Interface Party}
      - {name: zone, data_type: varchar, description: "The load zone, A to K"}
      - {name: shortfall_kw, data_type: double, description: "UCAP short; null if it rests on an unknown figure"}
      - {name: spot_usd_per_kw_month, data_type: double, description: The month's spot price in the locality}
      - {name: charge_usd, data_type: "decimal(18,2)", description: "1.5 times the spot price times UCAP short, and 1 times for what is bought back; null if either is unknown"}
      - {name: is_final, data_type: boolean, description: False for a portfolio shortfall until verification and the response deadlines have closed}
      - {name: working, data_type: varchar, description: "The arithmetic in words, or why the shortfall is unknown"}
      - {name: bought_back_kw, data_type: double, description: "The part of an oversold shortfall that was sold before the spot auction"}

  - name: sanction_exposure
    description: >-
      One row for each sanction that NYISO may impose, at its ceiling (MST 5.12.12.2). It is not a charge.
    config: {contract: {enforced: true}}
    columns:
      - {name: month, data_type: varchar, description: "The auction month, as 2021-08"}
      - {name: kind, data_type: varchar, description: second_test_unreported or unreported_change_of_status}
      - {name: resource_id, data_type: varchar, description: The resource}
      - {name: rip, data_type: varchar, description: The Responsible Interface Party}
      - {name: basis_kw, data_type: double, description: The kW on which it is reckoned}
      - {name: multiplier, data_type: double, description: Times the spot price}
      - {name: spot_usd_per_kw_month, data_type: double, description: The month's spot price in the locality}
      - {name: exposure_usd, data_type: "decimal(18,2)", description: Null if there is no price}

  - name: recoverable_payments
    description: >-
      One row for each energy payment that NYISO may take back because verification data was not reported (MST
      5.12.12.2).
    config: {contract: {enforced: true}}
    columns:
      - {name: month, data_type: varchar, description: "The auction month, as 2021-08"}
      - {name: event_id, data_type: varchar, description: "The event, test or TDRP call"}
      - {name: resource_id, data_type: varchar, description: The resource}
      - {name: rip, data_type: varchar, description: The Responsible Interface Party}
      - {name: verifies, data_type: varchar, description: provisional or incremental}
      - {name: recoverable_usd, data_type: "decimal(18,2)", description: The energy payment and its guarantee}

  - name: statement_lines
    description: >-
      One row for each amount on a RIP's monthly statement. Payments are positive, and charges negative.
    config: {contract: {enforced: true}}
    columns:
      - {name: month, data_type: varchar, description: "The auction month, as 2021-08"}
      - {name: rip, data_type: varchar, description: The Responsible Interface Party}
      - {name: line, data_type: varchar, description: "capacity, energy, guarantee, deficiency, recoverable or sanction"}
      - {name: subject, data_type: varchar, description: "The resource, the aggregation, or the RIP and zone"}
      - {name: about, data_type: varchar, description: "The auction, the event or the kind of shortfall"}
      - {name: amount_usd, data_type: "decimal(18,2)", description: Null if it could not be worked out}
      - {name: is_in_total, data_type: boolean, description: "False for sanctions, and for charges that are not final"}

  - name: statement_quality
    description: >-
      One row for each baseline, reading, price, sale or test that a statement needs, and whether it is missing.

  - name: statements
    description: >-
      One row for each month and RIP. Each amount is the sum of its lines, to the cent.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, rip]}}
    columns:
      - {name: month, data_type: varchar, description: "The auction month, as 2021-08"}
      - {name: rip, data_type: varchar, description: The Responsible Interface Party}
      - {name: capacity_usd, data_type: "decimal(18,2)", description: Capacity payments}
      - {name: energy_usd, data_type: "decimal(18,2)", description: Energy payments}
      - {name: guarantee_usd, data_type: "decimal(18,2)", description: Bid production cost guarantees}
      - {name: deficiency_usd, data_type: "decimal(18,2)", description: "Final deficiency charges, as a negative amount"}
      - {name: recoverable_usd, data_type: "decimal(18,2)", description: "Energy payments that NYISO may take back, as a negative amount"}
      - {name: total_usd, data_type: "decimal(18,2)", description: Their sum; null if any is}
      - {name: exposure_usd, data_type: "decimal(18,2)", description: "Sanctions and charges that are not final, as a negative amount outside the total"}
      - {name: is_complete, data_type: boolean, description: False if anything is missing}
      - {name: incomplete_because, data_type: varchar, description: What is missing}

  - name: watched_months
    description: >-
      One row for each SCR and month in which a fall in its load is looked for, with the ACL of its nearest accepted
      month.

  - name: unreported_falls
    description: >-
      One row for each fall in load and each of its enrolled months that no report or shutdown covers.

  - name: portfolio_credits
    description: >-
      One row for each month, resource and event or test hour of its period: the UCAP equivalent of its reduction, for
      the RIP that held it.
