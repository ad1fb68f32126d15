models:
  - name: energy_payment_hours
    description: >-
      One row for each paid hour of each called resource, with its MWh, price and amount before rounding.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.8, EDRP Manual 5.4.2]
            says: >-
              Energy is paid at the real-time zonal LBMP, for what exceeds a day-ahead schedule. EDRP has a floor of
              $500/MWh

  - name: energy_payments
    description: >-
      One row for each resource called to each event, test or TDRP call (ICAP Manual 4.12.8).
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [ICAP Manual 4.12.8, "Training: Settlements"]
            says: >-
              The bid production cost guarantee makes a day's payment up to the strike price, in events but not in tests
    data_tests:
      - unique_key: {arguments: {columns: [event_id, resource_id]}}
    columns:
      - name: event_id
        data_type: varchar
        description: "{{ doc('event_id') }}"
        data_tests:
          - relationships: {arguments: {to: ref('events'), field: event_id}}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - name: program
        data_type: varchar
        description: "{{ doc('program') }}"
        data_tests:
          - accepted_values: {arguments: {values: [SCR, EDRP]}}
      - {name: energy_usd, data_type: "decimal(18,2)", description: "Null if a price is missing, or until the response deadline a reading or a baseline"}
      - {name: guarantee_usd, data_type: "decimal(18,2)", description: The bid production cost guarantee of each calendar day that this is the last event to touch; null if a price or a reduction of that day is unknown}
      - {name: paid_mwh, data_type: double, description: The reduction above any day-ahead schedule}
      - {name: hours_without_baseline, data_type: bigint, description: Paid as 0 MWh once the response deadline has passed}
      - {name: hours_without_reading, data_type: bigint, description: Paid as 0 MWh once the response deadline has passed}
      - {name: hours_without_price, data_type: bigint, description: Hours with a reduction and no LBMP}
      - {name: is_final, data_type: boolean, description: Whether the response deadline has passed}
      - name: rip
        data_type: varchar
        description: "{{ doc('rip') }}"
        data_tests:
          - not_null
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: month, data_type: varchar, description: "{{ doc('month') }}. That of the event"}

  - name: auction_prices
    description: >-
      One row for each month, locality and auction, with its clearing price.

  - name: spot_prices
    description: >-
      One row for each month and locality with an actual spot price. No charge rests on a simulated one.

  - name: month_prices
    description: >-
      One row for each month and locality, to at least 24 months after the as-of time, with the capacity price to plan
      on. No payment or charge rests on it.
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: locality, data_type: varchar, description: "{{ doc('locality') }}"}
      - {name: usual_usd_per_kw_month, data_type: double, description: "The month's spot price, or else yours from price_forecasts, or else that of the same month in the latest year on record. Null with no such month"}
      - {name: low_usd_per_kw_month, data_type: double, description: "The month's spot price, or else yours, or else the lowest of that month in any year on record"}
      - {name: high_usd_per_kw_month, data_type: double, description: "The month's spot price, or else yours, or else the highest of that month in any year on record"}
      - {name: is_actual, data_type: boolean, description: "Whether the month has a spot price of its own"}
      - {name: priced_as_month, data_type: varchar, description: "The month whose spot price is the usual one. Null where the price is yours"}

  - name: capacity_payments
    description: >-
      One row for each sale of UCAP.
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: ["Training: Settlements"]
            says: The capacity payment is the UCAP sold times the clearing price
    data_tests:
      - unique_key: {arguments: {columns: [month, aggregation_id, auction, "coalesce(sale_id, '')"]}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - name: auction
        data_type: varchar
        description: "{{ doc('auction') }}"
        data_tests:
          - accepted_values: {arguments: {values: [strip, monthly, spot, bilateral]}}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: locality, data_type: varchar, description: "{{ doc('locality') }}"}
      - name: mw
        data_type: double
        description: UCAP sold; negative for a purchase
        data_tests:
          - not_null
      - {name: price_usd_per_kw_month, data_type: double, description: "The sale's own price, or else the auction's"}
      - {name: capacity_usd, data_type: "decimal(18,2)", description: Null if there is no price}
      - {name: source, data_type: varchar, description: "{{ doc('source') }}"}
      - {name: is_simulated, data_type: boolean, description: Whether the sale or its price is from a simulated auction}
      - {name: sale_id, data_type: varchar, description: "{{ doc('sale_id') }}"}

  - name: capacity_invoices
    description: >-
      One row for each sale and invoice period of its month. The parts add up to the payment.
    config: {contract: {enforced: true}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: auction, data_type: varchar, description: "{{ doc('auction') }}"}
      - {name: starts_on, data_type: date, description: The invoice period's first day}
      - {name: ends_on, data_type: date, description: Its last day}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: capacity_usd, data_type: "decimal(18,2)", description: "The payment's share, by days"}
      - {name: sale_id, data_type: varchar, description: "{{ doc('sale_id') }}"}

  - name: resource_positions
    description: >-
      One row for each month and accepted SCR, with its UCAP per declared kW and the share of it that was sold.

  - name: daily_peak_load
    description: >-
      One row for each SCR and day with readings in a watched month, with the day's highest hourly load.

  - name: load_falls
    description: >-
      One row for each run of more than 7 days on which an SCR's load stayed below its ACL by the reporting threshold.
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1.3, ICAP Manual 4.3.3, "Training: Change of load or status"]
            says: >-
              The reporting threshold: how far and how long load must fall below the ACL

  - name: load_changes
    description: >-
      One row for each change of load or of status found in the meter data (ICAP Manual 4.3.3).
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [MST 5.12.11.1.3.1, ICAP Manual 4.3.3.1]
            says: >-
              A Change of Load lasts over seven days: when it must be reported, alone or with others in the zone
          - sections: [MST 5.12.11.1.3.2, ICAP Manual 4.3.3.2]
            says: >-
              A Change of Status lasts over 60 days: when it must be reported
    columns:
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: starts_on, data_type: date, description: The first low day}
      - {name: ends_on, data_type: date, description: The last low day so far}
      - {name: kind, data_type: varchar, description: "load, or status if it lasted over 60 days"}
      - {name: days, data_type: bigint, description: How long it has lasted}
      - {name: fall_kw, data_type: double, description: ACL less the highest hour of those days}
      - {name: zone_fall_kw, data_type: double, description: The most that its RIP's falls in the zone added up to meanwhile}
      - {name: must_report, data_type: boolean, description: "Whether NYISO must be told, and not only a record kept"}
      - {name: is_reported, data_type: boolean, description: Whether a report or a shutdown covers each of its enrolled months}
      - {name: report_by, data_type: timestamptz, description: The deadline for the report}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: zone, data_type: varchar, description: "{{ doc('zone') }}"}
      - {name: month, data_type: varchar, description: "{{ doc('month') }}. That in which the change began"}
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}"}
      - {name: unreported_months, data_type: varchar, description: The enrolled months that no report or shutdown covers}
      - {name: days_with_gaps, data_type: bigint, description: Days in it that lack a reading}
      - {name: first_gap_on, data_type: date, description: The first of those}
      - {name: beyond_shutdown_kw, data_type: double, description: "How much more than the reported shutdown load fell, where that passed the threshold for over 7 days"}
      - {name: beyond_shutdown_from, data_type: date, description: The first of those days}
      - {name: load_report_by, data_type: timestamptz, description: "When it had to be reported as a change of load, even if it has since become one of status. Null if the zone's total is under the limit"}

  - name: acl_gaps
    description: >-
      One row for each month, SCR and way in which it showed less load than it was enrolled with.
    config:
      meta:
        rules:
          - sections: [MST 5.12.11.1.2, MST 5.12.11.1.3.2, MST 5.12.11.1.5, "Training: Penalties"]
            says: >-
              A shortfall arises where the Verified ACL is below a Provisional or Incremental one, or from a Change of
              Status

  - name: resource_shortfalls
    description: >-
      One row for each month, resource and kind of shortfall, and whether that kind is the resource's greatest in the
      period.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.6, "Training: Penalties"]
            says: A resource's shortfall in UCAP terms, of which only the greatest kind in a period is charged

  - name: aggregation_positions
    description: >-
      One row for each month and aggregation, with what was sold beyond what could be.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.6, 2003 ICAP Manual 5.8]
            says: >-
              Selling more than an aggregation's UCAP, or selling a new SCR's outside the spot auction, is a shortfall

  - name: portfolio_hours
    description: >-
      One row for each month and resource, with the greatest of its part in its RIP's best hour in the zone, its second
      test, and the sales that its former RIP may leave out.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.6, "Training: Penalties"]
            says: A RIP's best event or test hour in a zone, and the sales that a former RIP may leave out

  - name: portfolio_performance
    description: >-
      One row for each month, RIP and zone with sales: UCAP sold against UCAP shown (ICAP Manual 4.12.4.6).
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.6, "Training: Penalties"]
            says: A RIP is deficient where it sold more in a zone than its portfolio showed

  - name: shortfalls
    description: >-
      One row for each shortfall that bears a deficiency charge.
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: ["Training: Penalties", 2003 ICAP Manual 5.8]
            says: The deficiency charge is 1.5 times the spot price, or the spot price for what is bought back
    data_tests:
      - unique_key: {arguments: {columns: [month, kind, subject]}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - name: kind
        data_type: varchar
        description: "provisional_acl, incremental_acl, reported_change_of_status, unreported_change_of_status, invalid_enrollment, oversold, spot_only or portfolio"
        data_tests:
          - accepted_values:
              arguments:
                values:
                  - provisional_acl
                  - incremental_acl
                  - reported_change_of_status
                  - unreported_change_of_status
                  - invalid_enrollment
                  - oversold
                  - spot_only
                  - portfolio
      - {name: subject, data_type: varchar, description: "{{ doc('charged_subject') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: zone, data_type: varchar, description: "{{ doc('zone') }}"}
      - {name: shortfall_kw, data_type: double, description: UCAP short; null if it rests on an unknown figure}
      - {name: spot_usd_per_kw_month, data_type: double, description: "{{ doc('spot_usd_per_kw_month') }}"}
      - {name: charge_usd, data_type: "decimal(18,2)", description: "1.5 times the spot price times UCAP short, and 1 times for what is bought back; null if either is unknown"}
      - {name: is_final, data_type: boolean, description: "False while it rests on a running Verified ACL, and for a portfolio shortfall until verification and the response deadlines have closed"}
      - {name: working, data_type: varchar, description: "The arithmetic in words, or why the shortfall is unknown"}
      - {name: bought_back_kw, data_type: double, description: The part of an oversold shortfall that was sold before the spot auction}

  - name: sanction_exposure
    description: >-
      One row for each sanction that NYISO may impose, at its ceiling (MST 5.12.12.2). It is not a charge.
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [MST 5.12.12.2]
            says: The highest sanctions for an unreported second test or Change of Status
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: kind, data_type: varchar, description: second_test_unreported or unreported_change_of_status}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: basis_kw, data_type: double, description: The kW on which it is reckoned}
      - {name: multiplier, data_type: double, description: Times the spot price}
      - {name: spot_usd_per_kw_month, data_type: double, description: "{{ doc('spot_usd_per_kw_month') }}"}
      - {name: exposure_usd, data_type: "decimal(18,2)", description: Null if there is no price}

  - name: recoverable_payments
    description: >-
      One row for each energy payment that NYISO may take back because verification data was not reported (MST
      5.12.12.2).
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [MST 5.12.12.2]
            says: Energy payments may be taken back if verification data is not reported
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: verifies, data_type: varchar, description: "{{ doc('verifies') }}"}
      - {name: recoverable_usd, data_type: "decimal(18,2)", description: The energy payment and its guarantee}

  - name: statement_lines
    description: >-
      One row for each amount on a RIP's monthly statement. Payments are positive, and charges negative.
    config: {contract: {enforced: true}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: line, data_type: varchar, description: "capacity, energy, guarantee, deficiency, recoverable or sanction"}
      - {name: subject, data_type: varchar, description: "{{ doc('charged_subject') }}"}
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
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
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
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.4.6]
            says: Performance is credited to the RIP that held the resource, on the ACL of the month that is judged

  - name: event_scorecards
    description: >-
      One row for each event or test and resource called: what it delivered against what it declared, and what that
      does to its own factor and to capacity revenue a year later. Each call's worst misses come first.
    columns:
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: program, data_type: varchar, description: "{{ doc('program') }}"}
      - {name: declared_kw, data_type: double, description: "{{ doc('declared_kw') }}"}
      - {name: capacity_reduction_kw, data_type: double, description: "The mean reduction below its ACL, or a type G resource's output, in the counted hours. Null while a reading is awaited"}
      - {name: delivered_share, data_type: double, description: The capacity reduction over the declared value}
      - {name: energy_reduction_kw, data_type: double, description: The mean reduction below its CBL in the event's hours. Null while a reading is awaited, or if an hour has no baseline}
      - {name: factor_without, data_type: double, description: "factor_with, with this call's hours left out of the mean. It is 1 if no others count"}
      - {name: factor_with, data_type: double, description: "Its own factor in factor_period, from the calls so far. Null while a reading is awaited"}
      - {name: factor_change, data_type: double, description: factor_with less factor_without}
      - {name: factor_period, data_type: varchar, description: The like capability period of the next year}
      - {name: remark, data_type: varchar, description: Why a figure is missing or does not count}
      - {name: missed_kw, data_type: double, description: "The mean kW by which it fell short of its declared value in the counted hours. A good hour does not make up for a bad one"}
      - {name: hours_without_reading, data_type: bigint, description: "How many of the hours that may count have no reading. Null if it had no mandatory hour"}
      - {name: outcome, data_type: varchar, description: "missed or delivered; no_data if an hour that may count has no reading; not_scored if it had no mandatory hour or its ACL is unknown"}
      - {name: icap_kw, data_type: double, description: "Its ICAP in the month on whose enrollment it was called"}
      - {name: like_factor_lost, data_type: double, description: "How much higher its own factor in factor_period would be, had it delivered in full in this call"}
      - {name: following_factor_lost, data_type: double, description: "The same for the period that follows factor_period"}
      - {name: like_usd_per_icap_kw, data_type: double, description: "Accreditation times the usual price, summed over the six months of factor_period. Null if a month has no price"}
      - {name: following_usd_per_icap_kw, data_type: double, description: "The same for the period that follows factor_period"}
      - {name: first_cost_month, data_type: varchar, description: "The first of the 12 months whose factors rest on this call"}
      - {name: last_cost_month, data_type: varchar, description: "The last of those months"}
      - {name: miss_usd, data_type: "decimal(18,2)", description: "An estimate of the capacity revenue that the miss costs over those 12 months, if no other member covers for it. Null if a part is unknown"}
      - {name: pooled_miss_usd, data_type: "decimal(18,2)", description: "Its share of its aggregation's miss_usd, in proportion to the members' own. Null while a member's reading is awaited"}
      - {name: delivered_rank, data_type: bigint, description: "Its place in the event by delivered_share, from 1. Null if that is unknown"}

  - name: aggregation_scorecards
    description: >-
      One row for each event or test and aggregation that had to respond, with what it does to the aggregation's factor
      a year later if the members stay as they were.
    columns:
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: factor_without, data_type: double, description: "factor_with, with this call's hours left out of the mean. It is 1 if no others count"}
      - {name: factor_with, data_type: double, description: "Its factor in the like period of the next year, from the calls so far. Null while a reading is awaited"}
      - {name: factor_change, data_type: double, description: factor_with less factor_without}
      - {name: icap_kw, data_type: double, description: "Its members' ICAP in the event's month"}
      - {name: like_factor_lost, data_type: double, description: "How much higher factor_with would be, had it delivered in full in this call"}
      - {name: following_factor_lost, data_type: double, description: "The same for the period that follows the like period"}
      - {name: miss_usd, data_type: "decimal(18,2)", description: "An estimate of the capacity revenue that it loses by this call, over the 12 months of those two periods. Null if a part is unknown"}
