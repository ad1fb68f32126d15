models:
  - name: locality_requirements
    description: >-
      One row for each period and locality: its requirement and demand curve in UCAP (2003 ICAP Manual 2 and 5.5).
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [capability_period, locality]}}
    columns:
      - {name: capability_period, data_type: varchar, description: The capability period}
      - {name: locality, data_type: varchar, description: "NYCA, or a locality"}
      - {name: parent, data_type: varchar, description: The locality that it lies in}
      - {name: peak_mw, data_type: double, description: The forecast}
      - {name: requirement_fraction, data_type: double, description: "One plus the reserve margin, or the locational fraction"}
      - {name: icap_mw, data_type: double, description: The requirement in ICAP}
      - {name: eford, data_type: double, description: "The given one, or its suppliers' weighted by DMNC"}
      - {name: ucap_mw, data_type: double, description: The requirement in UCAP}
      - {name: zero_crossing_mw, data_type: double, description: Where the curve reaches $0}
      - {name: reference_usd_per_kw_month, data_type: double, description: "The curve at the requirement, in the period's first month. Null if a factor is unknown"}
      - {name: max_usd_per_kw_month, data_type: double, description: Its cap}
      - {name: is_nested, data_type: boolean, description: False if it overlaps another in part}
      - {name: overlaps_with, data_type: varchar, description: That other}
      - {name: source, data_type: varchar, description: "The file, line and hash from which it was read"}
      - {name: period_no, data_type: integer, description: Periods numbered in order}

  - name: supplier_ucap
    description: >-
      One row for each month and supplier or published aggregation.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, supplier_id]}}
    columns:
      - {name: month, data_type: varchar, description: The auction month}
      - {name: supplier_id, data_type: varchar, description: "The supplier, or one of your aggregations"}
      - {name: party, data_type: varchar, description: Who pays or is paid}
      - {name: type, data_type: varchar, description: "As in suppliers, or scr"}
      - {name: area, data_type: varchar, description: "The innermost locality, or an external control area"}
      - {name: icap_mw, data_type: double, description: "Within its CRIS, and net of any host load"}
      - {name: eford, data_type: double, description: Null where output or performance rates it}
      - {name: ucap_mw, data_type: double, description: Not rounded}
      - {name: qualified_mw, data_type: double, description: "What it may sell, within its UDRs and in whole steps. Null if unknown"}
      - {name: spot_only_mw, data_type: double, description: The part of an aggregation's that only the spot auction takes}
      - {name: is_import, data_type: boolean, description: "External, and without UDRs"}
      - {name: is_own, data_type: boolean, description: Whether it is one of your aggregations}
      - {name: standing_price, data_type: double, description: At which it offers what is unsold}
      - {name: price_cap, data_type: double, description: From mitigation}
      - {name: offer_floor, data_type: double, description: From mitigation}
      - {name: lacks, data_type: varchar, description: "Why it may sell nothing, or why its UCAP is unknown"}
      - {name: source, data_type: varchar, description: "The file, line and hash from which it was read"}
      - {name: accreditation_factor, data_type: double, description: "Its own or its type's. Null for an aggregation, whose offer has it"}
      - {name: offer_cap, data_type: double, description: From mitigation}

  - name: import_rights
    description: >-
      One row for each month and claim to import rights, in the order served (2003 ICAP Manual 4.9.2).
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, place]}}
    columns:
      - {name: month, data_type: varchar, description: The auction month}
      - {name: place, data_type: bigint, description: In the queue}
      - {name: supplier_id, data_type: varchar, description: "The supplier, or one of your aggregations"}
      - {name: control_area, data_type: varchar, description: Where it lies}
      - {name: basis, data_type: varchar, description: "grandfathered, cris or request"}
      - {name: requested_at, data_type: timestamptz, description: For a request}
      - {name: requested_mw, data_type: double, description: What was asked}
      - {name: granted_mw, data_type: double, description: What the limits left}
      - {name: refused_because, data_type: varchar, description: Null if it was queued}
      - {name: source, data_type: varchar, description: "The file, line and hash from which it was read"}

  - name: clearing_prices
    description: >-
      One row for each month, simulated auction and area. There is none where nothing could be had at any price, or
      if the auction was not cleared.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, auction, area]}}
    columns:
      - {name: month, data_type: varchar, description: The auction month}
      - {name: auction, data_type: varchar, description: "strip, monthly or spot"}
      - {name: area, data_type: varchar, description: "The innermost locality, or an external control area"}
      - {name: price_usd_per_kw_month, data_type: double, description: "The clearing price, to the cent"}
      - {name: unrounded_usd_per_kw_month, data_type: double, description: The same before rounding}
      - {name: sold_mw, data_type: double, description: By suppliers in that area}

  - name: auction_awards
    description: >-
      One row for each month and offer in a simulated auction.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, auction, order_no]}}
    columns:
      - {name: month, data_type: varchar, description: The auction month}
      - {name: auction, data_type: varchar, description: "strip, monthly or spot"}
      - {name: order_no, data_type: bigint, description: Its number within the auction}
      - {name: supplier_id, data_type: varchar, description: "The supplier, or one of your aggregations"}
      - {name: party, data_type: varchar, description: Who pays or is paid}
      - {name: area, data_type: varchar, description: "The innermost locality, or an external control area"}
      - {name: is_own, data_type: boolean, description: Whether it is one of your aggregations}
      - {name: offered_mw, data_type: double, description: UCAP}
      - {name: asked_usd_per_kw_month, data_type: double, description: As submitted}
      - {name: offer_usd_per_kw_month, data_type: double, description: After any floor or cap}
      - {name: awarded_mw, data_type: double, description: "Ties are shared pro rata, and not rounded. Null if the auction was not cleared"}
      - {name: clearing_usd_per_kw_month, data_type: double, description: Its area's price}
      - {name: paid_usd_per_kw_month, data_type: double, description: "At most its cap; with none, at least the price of the localities around it"}
      - {name: rejected_because, data_type: varchar, description: Null if it took part}
      - {name: source, data_type: varchar, description: "The file, line and hash from which it was read"}

  - name: auction_purchases
    description: >-
      One row for each month and bid in a simulated strip or monthly auction.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, auction, order_no]}}
    columns:
      - {name: month, data_type: varchar, description: The auction month}
      - {name: auction, data_type: varchar, description: "strip, monthly or spot"}
      - {name: order_no, data_type: bigint, description: Its number within the auction}
      - {name: party, data_type: varchar, description: Who pays or is paid}
      - {name: locality, data_type: varchar, description: "NYCA, or a locality"}
      - {name: bid_mw, data_type: double, description: UCAP}
      - {name: bid_usd_per_kw_month, data_type: double, description: The most that it pays}
      - {name: bought_mw, data_type: double, description: Ties are shared pro rata. Null if the auction was not cleared}
      - {name: paid_usd_per_kw_month, data_type: double, description: The price where it would take capacity from}
      - {name: rejected_because, data_type: varchar, description: Null if it took part}
      - {name: source, data_type: varchar, description: "The file, line and hash from which it was read"}

  - name: spot_results
    description: >-
      One row for each month and locality of the simulated spot auction. Its MW include those of the localities in it.
      Results are null if it was not cleared.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, locality]}}
    columns:
      - {name: month, data_type: varchar, description: The auction month}
      - {name: locality, data_type: varchar, description: "NYCA, or a locality"}
      - {name: requirement_mw, data_type: double, description: In UCAP}
      - {name: certified_mw, data_type: double, description: Sold beforehand}
      - {name: awarded_mw, data_type: double, description: Sold in the auction}
      - {name: cleared_mw, data_type: double, description: Their sum}
      - {name: short_mw, data_type: double, description: By which that is under the requirement}
      - {name: price_usd_per_kw_month, data_type: double, description: "The clearing price, to the cent"}
      - {name: premium_usd_per_kw_month, data_type: double, description: Over the price of the locality around it}

  - name: lse_positions
    description: >-
      One row for each month, LSE or other buyer, and locality (2003 ICAP Manual 3.4, 3.6 and 5.4).
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, lse, locality]}}
    columns:
      - {name: month, data_type: varchar, description: The auction month}
      - {name: lse, data_type: varchar, description: The buyer}
      - {name: locality, data_type: varchar, description: "NYCA, or a locality"}
      - {name: share, data_type: double, description: Of the locality's peak. Null in a month with no customers}
      - {name: requirement_mw, data_type: double, description: Its share of the requirement}
      - {name: obligation_mw, data_type: double, description: Its share of what cleared}
      - {name: certified_mw, data_type: double, description: What it bought beforehand}
      - {name: spot_purchase_mw, data_type: double, description: The rest. Negative if it sells an excess}
      - {name: short_mw, data_type: double, description: Its share of a shortage}

  - name: market_bill_lines
    description: >-
      One row for each line of a simulated bill.
    config: {contract: {enforced: true}}
    columns:
      - {name: month, data_type: varchar, description: The auction month}
      - {name: party, data_type: varchar, description: Who pays or is paid}
      - {name: line, data_type: varchar, description: What it is for}
      - {name: subject, data_type: varchar, description: The supplier or locality}
      - {name: mw, data_type: double, description: Positive if sold}
      - {name: price_usd_per_kw_month, data_type: double, description: "The price, or a locality's premium"}
      - {name: amount_usd, data_type: "decimal(18,2)", description: Positive if paid to the party}
      - {name: is_in_total, data_type: boolean, description: False for a sanction}

  - name: market_bills
    description: >-
      One row for each month and party.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, party]}}
    columns:
      - {name: month, data_type: varchar, description: The auction month}
      - {name: party, data_type: varchar, description: Who pays or is paid}
      - {name: total_usd, data_type: "decimal(18,2)", description: Positive if paid to the party. Null if a line has no amount}
      - {name: exposure_usd, data_type: "decimal(18,2)", description: "The highest sanctions, outside the total"}
      - {name: is_complete, data_type: boolean, description: Whether every line has an amount}

  - name: market_months
    description: >-
      One row for each month of the periods in which localities has the NYCA.

  - name: market_rules
    description: >-
      One row for each of those months, with the market's rule values in force.

  - name: market_factors
    description: >-
      One row for each of those months, factor and capacity locality in which it has a value from 0 to 1.

  - name: peaking_plants
    description: >-
      One row for each month and locality, with the factors of the plant on which its demand curve rests.

  - name: localities
    description: >-
      One row for each period and locality, with the one that it lies in and those that lie in it.

  - name: supplier_months
    description: >-
      One row for each month and supplier that is not retired, with its area and DMNC test.

  - name: eford_windows
    description: >-
      One row for each period, supplier and rolling window, with its GADS totals and EFORd.

  - name: supplier_efords
    description: >-
      One row for each month and supplier rated by EFORd: the given one, or the mean of its windows.

  - name: output_hours
    description: >-
      One row for each period, supplier and hour whose output or host load rates it.

  - name: supplier_ratings
    description: >-
      One row for each month and supplier, with each step from its capability to its UCAP.

  - name: cris_rights
    description: >-
      One row for each request for External CRIS Rights, after proration (MST 5.12.2.3.4).

  - name: nypa_allocations
    description: >-
      One row for each month and firm sale by NYPA, with its adjustment (2003 ICAP Manual 3.8).

  - name: certified_sales
    description: >-
      One row for each month and bilateral or NYPA sale, with what of it can be counted.

  - name: checked_bids
    description: >-
      One row for each bid, with why it was rejected, if it was.

  - name: strip_offers
    description: >-
      One row for each offer in a strip auction, checked against the period's least qualified UCAP.

  - name: monthly_offers
    description: >-
      One row for each offer in a monthly auction, checked against what is still unsold.

  - name: spot_offers
    description: >-
      One row for each offer in a spot auction, standing and required ones included, checked against what is still unsold.

  - name: strip_clearing
    description: >-
      The solver's rows for each strip auction: an offer's, a bid's or an allocation's MW, or an area's price.

  - name: monthly_clearing
    description: >-
      The same for each monthly auction.

  - name: spot_clearing
    description: >-
      The same for each spot auction, which has no bids.

  - name: supplier_positions
    description: >-
      One row for each month and supplier, with what it has sold before the spot auction, and any shortfall.

  - name: demand_curves
    description: >-
      One row for each month and locality, with its demand curve in UCAP and whether the month can be cleared.

  - name: supply_curves
    description: >-
      One row for each month, locality and price in the spot auction, with the MW on offer up to it.

  - name: district_requirements
    description: >-
      One row for each period and transmission district, with its share of the NYCA's requirement.

  - name: lse_contributions
    description: >-
      One row for each month, stretch between switches, district, zone and LSE, with its forecast contribution to the
      peak.

  - name: lse_shares
    description: >-
      One row for each month, stretch between switches, locality and LSE. The row with no first_day is the one billed.

  - name: supply_fees
    description: >-
      One row for each month, LSE and locality, with the MW on which it pays the supplemental supply fee.

  - name: rebates
    description: >-
      One row for each month and locality in which a price cap leaves money over.

  - name: switching_true_ups
    description: >-
      One row for each month, LSE and locality whose share, day by day, differs from the one billed.

  - name: incident_charges
    description: >-
      One row for each incident and month, with its charge or highest sanction.

  - name: supplier_checks
    description: >-
      One row for each month and supplier, with what the gate checks.

  - name: order_checks
    description: >-
      One row for each offer, bid, certification and import request, with what the gate checks.

  - name: market_quality
    description: >-
      One row for each id that matches nothing, and for each total that must agree with another.
