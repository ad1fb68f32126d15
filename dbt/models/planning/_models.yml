models:
  - name: positions
    description: One row for each month and aggregation, with what is offered, sold and left to sell.
    config:
      contract: {enforced: true}
    data_tests:
      - unique_key: {arguments: {columns: [month, aggregation_id]}}
    columns:
      - &month {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - &aggregation {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: offer_mw, data_type: double, description: "The offer as last computed, whether or not the gate holds it"}
      - &sold {name: sold_mw, data_type: double, description: "Actual sales less purchases. A simulated sale does not count"}
      - {name: unsold_mw, data_type: double, description: "The offer less what is sold, and at least 0"}
      - {name: oversold_mw, data_type: double, description: What is sold above the offer}
      - {name: strip_mw, data_type: double, description: Sold in the strip auction}
      - {name: monthly_mw, data_type: double, description: Sold in monthly auctions}
      - {name: spot_mw, data_type: double, description: Sold in the spot auction}
      - {name: bilateral_mw, data_type: double, description: Sold outside the auctions}
      - {name: spot_only_mw, data_type: double, description: The UCAP that may be sold in the spot auction only}
      - &rip {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - &zone {name: zone, data_type: varchar, description: "{{ doc('zone') }}"}
      - &locality {name: locality, data_type: varchar, description: "{{ doc('locality') }}"}

  - name: zone_positions
    description: One row for each month, RIP and zone, with what is sold beside what tests and events have shown.
    config:
      contract: {enforced: true}
    columns:
      - *month
      - *rip
      - *zone
      - &offers {name: offer_mw, data_type: double, description: The sum of the offers}
      - *sold
      - {name: shown_mw, data_type: double, description: "The UCAP of the period's best hour so far, or before the first call that of the prior like period on today's ACLs. Null with no call, or while a reading is awaited"}
      - {name: sold_above_shown_mw, data_type: double, description: What is sold above that}
      - {name: shown_without_largest_mw, data_type: double, description: What that hour shows without the site that gave most}
      - {name: largest_resource_id, data_type: varchar, description: The site that gave most}
      - {name: shown_at_least_mw, data_type: double, description: What the readings that are in have shown}
      - {name: shown_in, data_type: varchar, description: "`this period` or `prior like period`"}
      - {name: best_hour, data_type: timestamptz, description: When the best hour began}

  - name: carried_enrollments
    description: >-
      One row for each period to come and each of today's sites that has no row for it, with its new ACL and the status
      that the enrollment rules would give it.

  - name: carried_ucap
    description: >-
      One row for each carried SCR and each month in which its RIP has no enrollment yet, with its UCAP.

  - name: rollover_rows
    description: One row for each row of the workbook that `ucap rollover` writes.

  - name: forecast_offers
    description: One row for each aggregation and each of the forecast's twelve months, with the offer that it prices.
    columns:
      - *month
      - *aggregation
      - {name: offer_mw, data_type: double, description: "The offer, or what it would be on today's sites"}
      - *rip
      - *locality
      - &carried {name: is_carried, data_type: boolean, description: "Whether the month has no enrollment yet, and takes today's sites"}
      - {name: assumed, data_type: "varchar[]", description: "The figures that are not known yet, for which today's stand in"}

  - name: forecast
    description: >-
      One row for each RIP, price and month, for twelve months from this one, with its capacity revenue. Energy payments
      and charges are not forecast.
    config:
      contract: {enforced: true}
    data_tests:
      - unique_key: {arguments: {columns: [month, rip, price_case]}}
    columns:
      - *month
      - *rip
      - {name: price_case, data_type: varchar, description: "`low`, `usual` or `high`, as in month_prices"}
      - {name: sold_usd, data_type: "decimal(18,2)", description: "What is sold already, at the prices that it got"}
      - {name: unsold_usd, data_type: "decimal(18,2)", description: "What is left to sell, at this price"}
      - {name: customers_usd, data_type: "decimal(18,2)", description: "The customers' part of both"}
      - {name: net_usd, data_type: "decimal(18,2)", description: What the RIP keeps}
      - *offers
      - *carried
      - {name: assumes_todays, data_type: varchar, description: "The figures that are not known yet, for which today's stand in"}
      - {name: unknown_because, data_type: varchar, description: "Why an amount is blank, and what to do"}
