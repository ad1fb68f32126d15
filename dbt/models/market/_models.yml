models:
  - name: locality_requirements
    description: >-
      One row for each period and locality: its requirement and demand curve in UCAP (2003 ICAP Manual 2 and 5.5).
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [2003 ICAP Manual 2.4, 2003 ICAP Manual 2.5, 2003 ICAP Manual 2.6]
            says: The state's and each locality's minimum requirement, in ICAP and in UCAP
    data_tests:
      - unique_key: {arguments: {columns: [capability_period, locality]}}
    columns:
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}"}
      - {name: locality, data_type: varchar, description: "{{ doc('market_locality') }}"}
      - {name: parent, data_type: varchar, description: The locality that it lies in}
      - {name: peak_mw, data_type: double, description: The forecast peak load}
      - {name: requirement_fraction, data_type: double, description: "One plus the reserve margin, or the locational fraction"}
      - {name: icap_mw, data_type: double, description: The requirement in ICAP}
      - {name: eford, data_type: double, description: "The given one, or its suppliers' weighted by DMNC"}
      - {name: ucap_mw, data_type: double, description: The requirement in UCAP}
      - {name: zero_crossing_mw, data_type: double, description: Where the curve reaches $0}
      - {name: reference_usd_per_kw_month, data_type: double, description: "The curve at the requirement, in the period's first month. Null if a factor is unknown"}
      - {name: max_usd_per_kw_month, data_type: double, description: Its cap}
      - {name: is_nested, data_type: boolean, description: False if it overlaps another in part}
      - {name: overlaps_with, data_type: varchar, description: The locality that it overlaps}
      - {name: source, data_type: varchar, description: "{{ doc('source') }}"}
      - {name: period_no, data_type: integer, description: "{{ doc('period_no') }}"}

  - name: supplier_ucap
    description: >-
      One row for each month and supplier or published aggregation.
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [2003 ICAP Manual 4.14]
            says: Deliverability rights (UDRs) limit what a supplier may sell in their locality
    data_tests:
      - unique_key: {arguments: {columns: [month, supplier_id]}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: supplier_id, data_type: varchar, description: "{{ doc('supplier_id') }}"}
      - {name: party, data_type: varchar, description: "{{ doc('party') }}"}
      - {name: type, data_type: varchar, description: "As in suppliers, or scr"}
      - {name: area, data_type: varchar, description: "{{ doc('area') }}"}
      - {name: icap_mw, data_type: double, description: "Within its CRIS, and net of any host load"}
      - {name: eford, data_type: double, description: Null where output or performance rates it}
      - {name: ucap_mw, data_type: double, description: Not rounded}
      - {name: qualified_mw, data_type: double, description: "What it may sell, within its UDRs and in whole steps. Null if unknown"}
      - {name: spot_only_mw, data_type: double, description: The part of an aggregation's that only the spot auction takes}
      - {name: is_import, data_type: boolean, description: "External, and without UDRs"}
      - {name: is_own, data_type: boolean, description: "{{ doc('is_own') }}"}
      - {name: standing_price, data_type: double, description: At which it offers what is unsold}
      - {name: price_cap, data_type: double, description: "The most that it may ask or be paid, from the mitigation input"}
      - {name: offer_floor, data_type: double, description: "The least that it may ask, from the mitigation input"}
      - {name: lacks, data_type: varchar, description: "Why it may sell nothing, or why its UCAP is unknown"}
      - {name: source, data_type: varchar, description: "{{ doc('source') }}"}
      - {name: accreditation_factor, data_type: double, description: "Its own or its type's. Null for an aggregation, whose offer has it"}
      - {name: offer_cap, data_type: double, description: "The most that it may ask, from the mitigation input. It is still paid the clearing price"}

  - name: import_rights
    description: >-
      One row for each month and claim to import rights, in the order served (2003 ICAP Manual 4.9.2).
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [2003 ICAP Manual 4.9.2]
            says: Import rights go to their holders, then to requests in order of time, within the limits
    data_tests:
      - unique_key: {arguments: {columns: [month, place]}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: place, data_type: bigint, description: Its place in the queue}
      - {name: supplier_id, data_type: varchar, description: "{{ doc('supplier_id') }}"}
      - {name: control_area, data_type: varchar, description: Where it lies}
      - {name: basis, data_type: varchar, description: "grandfathered, cris or request"}
      - {name: requested_at, data_type: timestamptz, description: When the request was made}
      - {name: requested_mw, data_type: double, description: What was asked}
      - {name: granted_mw, data_type: double, description: What the limits left}
      - {name: refused_because, data_type: varchar, description: Null if it was queued}
      - {name: source, data_type: varchar, description: "{{ doc('source') }}"}

  - name: clearing_prices
    description: >-
      One row for each month, simulated auction and area. There is none where nothing could be had at any price, or
      if the auction was not cleared.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, auction, area]}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: auction, data_type: varchar, description: "{{ doc('simulated_auction') }}"}
      - {name: area, data_type: varchar, description: "{{ doc('area') }}"}
      - {name: price_usd_per_kw_month, data_type: double, description: "{{ doc('clearing_price') }}"}
      - {name: unrounded_usd_per_kw_month, data_type: double, description: The same before rounding}
      - {name: sold_mw, data_type: double, description: By suppliers in that area}

  - name: auction_awards
    description: >-
      One row for each month and offer in a simulated auction.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, auction, order_no]}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: auction, data_type: varchar, description: "{{ doc('simulated_auction') }}"}
      - {name: order_no, data_type: bigint, description: "{{ doc('order_no') }}"}
      - {name: supplier_id, data_type: varchar, description: "{{ doc('supplier_id') }}"}
      - {name: party, data_type: varchar, description: "{{ doc('party') }}"}
      - {name: area, data_type: varchar, description: "{{ doc('area') }}"}
      - {name: is_own, data_type: boolean, description: "{{ doc('is_own') }}"}
      - {name: offered_mw, data_type: double, description: The UCAP offered}
      - {name: asked_usd_per_kw_month, data_type: double, description: As submitted}
      - {name: offer_usd_per_kw_month, data_type: double, description: After any floor or cap}
      - {name: awarded_mw, data_type: double, description: "Ties are shared pro rata, and not rounded. Null if the auction was not cleared"}
      - {name: clearing_usd_per_kw_month, data_type: double, description: Its area's price}
      - {name: paid_usd_per_kw_month, data_type: double, description: "At most its cap; with none, at least the price of the localities around it"}
      - {name: rejected_because, data_type: varchar, description: "{{ doc('rejected_because') }}"}
      - {name: source, data_type: varchar, description: "{{ doc('source') }}"}

  - name: auction_purchases
    description: >-
      One row for each month and bid in a simulated strip or monthly auction.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, auction, order_no]}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: auction, data_type: varchar, description: "{{ doc('simulated_auction') }}"}
      - {name: order_no, data_type: bigint, description: "{{ doc('order_no') }}"}
      - {name: party, data_type: varchar, description: "{{ doc('party') }}"}
      - {name: locality, data_type: varchar, description: "{{ doc('market_locality') }}"}
      - {name: bid_mw, data_type: double, description: The UCAP bid for}
      - {name: bid_usd_per_kw_month, data_type: double, description: The most that it pays}
      - {name: bought_mw, data_type: double, description: Ties are shared pro rata. Null if the auction was not cleared}
      - {name: paid_usd_per_kw_month, data_type: double, description: The price where it would take capacity from}
      - {name: rejected_because, data_type: varchar, description: "{{ doc('rejected_because') }}"}
      - {name: source, data_type: varchar, description: "{{ doc('source') }}"}

  - name: spot_results
    description: >-
      One row for each month and locality of the simulated spot auction. Its MW include those of the localities in it.
      Results are null if it was not cleared.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, locality]}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: locality, data_type: varchar, description: "{{ doc('market_locality') }}"}
      - {name: requirement_mw, data_type: double, description: In UCAP}
      - {name: certified_mw, data_type: double, description: Sold beforehand}
      - {name: awarded_mw, data_type: double, description: Sold in the auction}
      - {name: cleared_mw, data_type: double, description: Their sum}
      - {name: short_mw, data_type: double, description: By which that is under the requirement}
      - {name: price_usd_per_kw_month, data_type: double, description: "{{ doc('clearing_price') }}"}
      - {name: premium_usd_per_kw_month, data_type: double, description: Over the price of the locality around it}

  - name: lse_positions
    description: >-
      One row for each month, LSE or other buyer, and locality (2003 ICAP Manual 3.4, 3.6 and 5.4).
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [2003 ICAP Manual 5.4]
            says: An LSE buys the rest of its obligation in the spot auction
    data_tests:
      - unique_key: {arguments: {columns: [month, lse, locality]}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: lse, data_type: varchar, description: The buyer}
      - {name: locality, data_type: varchar, description: "{{ doc('market_locality') }}"}
      - {name: share, data_type: double, description: Of the locality's peak. Null in a month with no customers}
      - {name: requirement_mw, data_type: double, description: Its share of the requirement}
      - {name: obligation_mw, data_type: double, description: Its share of what cleared}
      - {name: certified_mw, data_type: double, description: What it bought beforehand}
      - {name: spot_purchase_mw, data_type: double, description: The rest. Negative if it sells an excess}
      - {name: short_mw, data_type: double, description: Its share of a shortage}

  - name: market_bill_lines
    description: >-
      One row for each line of a simulated bill.
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [2003 ICAP Manual 5.17]
            says: What each buyer pays and each seller is paid
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: party, data_type: varchar, description: "{{ doc('party') }}"}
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
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: party, data_type: varchar, description: "{{ doc('party') }}"}
      - {name: total_usd, data_type: "decimal(18,2)", description: Positive if paid to the party. Null if a line has no amount}
      - {name: exposure_usd, data_type: "decimal(18,2)", description: "The highest sanctions, outside the total"}
      - {name: is_complete, data_type: boolean, description: Whether every line has an amount}

  - name: market_months
    description: >-
      One row for each month of the periods in which localities has the NYCA.

  - name: market_rules
    description: >-
      One row for each month of market_months, with the market's rule values in force.

  - name: market_factors
    description: >-
      One row for each month of market_months, factor and capacity locality in which it has a value from 0 to 1.

  - name: peaking_plants
    description: >-
      One row for each month and locality, with the factors of the plant on which its demand curve rests.

  - name: localities
    description: >-
      One row for each period and locality, with the one that it lies in and those that lie in it.

  - name: supplier_months
    description: >-
      One row for each month and supplier that is not retired, with its area and DMNC test.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 4.2, MST 5.12.8]
            says: Which DMNC test rates a supplier, and when a higher one takes effect
            macro: is_in_test_period

  - name: eford_windows
    description: >-
      One row for each period, supplier and rolling window, with its GADS totals and EFORd.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 4.5, 2003 ICAP Manual 4.6.1, MST 5.12.6.2]
            says: The forced outage rate (EFORd) over 12 months, in which a month with no data is a forced outage

  - name: supplier_efords
    description: >-
      One row for each month and supplier rated by EFORd: the given one, or the mean of its windows.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 4.5, MST 5.12.6.2]
            says: A supplier's EFORd is the mean of six rolling windows

  - name: output_hours
    description: >-
      One row for each period, supplier and hour whose output or host load rates it.
    config:
      meta:
        rules:
          - sections: [MST 5.12.6.1.2.1, MST 5.12.6.2]
            says: The hours that rate intermittent and run-of-river output, and a host load

  - name: supplier_ratings
    description: >-
      One row for each month and supplier, with each step from its capability to its UCAP.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 4.5, 2003 ICAP Manual 4.8.2, 2003 ICAP Manual 4.10.3, MST 5.12.6.1, MST 5.12.6.2]
            says: >-
              The UCAP of generators and of energy limited, intermittent, behind-the-meter and control area resources

  - name: cris_rights
    description: >-
      One row for each request for External CRIS Rights, after proration (MST 5.12.2.3.4).
    config:
      meta:
        rules:
          - sections: [MST 5.12.2.3.4]
            says: Requests for External CRIS Rights are prorated

  - name: nypa_allocations
    description: >-
      One row for each month and firm sale by NYPA, with its adjustment (2003 ICAP Manual 3.8).
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 3.8]
            says: The adjustment of NYPA's firm sales

  - name: certified_sales
    description: >-
      One row for each month and bilateral or NYPA sale, with how much of it is valid.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 4.7]
            says: Which bilateral sales can be certified

  - name: checked_bids
    description: >-
      One row for each bid, with why it was rejected, if it was.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 5.13]
            says: What makes a bid valid

  - name: strip_offers
    description: >-
      One row for each offer in a strip auction, checked against the period's least qualified UCAP.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 5.11, 2003 ICAP Manual 5.14]
            says: What makes an offer in the strip auction valid
            macro: checked_offers

  - name: monthly_offers
    description: >-
      One row for each offer in a monthly auction, checked against what is still unsold.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 5.11, 2003 ICAP Manual 5.14]
            says: What makes an offer in a monthly auction valid
            macro: checked_offers

  - name: spot_offers
    description: >-
      One row for each offer in a spot auction, standing and required ones included, checked against what is still unsold.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 5.1.1, 2003 ICAP Manual 5.11, 2003 ICAP Manual 5.14, MST 5.12.2.4]
            says: What makes a spot offer valid, offer caps, and a capped unit's duty to offer
            macro: checked_offers

  - name: strip_clearing
    description: >-
      The solver's rows for each strip auction: an offer's, a bid's or an allocation's MW, or an area's price.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 5.2, 2003 ICAP Manual 5.15.1]
            says: The strip auction selects bids and offers, and sets prices
            file: dagster_project/market/forward.py

  - name: monthly_clearing
    description: >-
      The solver's rows for each monthly auction: an offer's, a bid's or an allocation's MW, or an area's price.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 5.3, 2003 ICAP Manual 5.15.1]
            says: A monthly auction selects bids and offers, and sets prices
            file: dagster_project/market/forward.py

  - name: spot_clearing
    description: >-
      The solver's rows for each spot auction: an offer's MW, or an area's price.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 5.4, 2003 ICAP Manual 5.15.2]
            says: The spot auction clears offers against the demand curves
            file: dagster_project/market/spot.py

  - name: supplier_positions
    description: >-
      One row for each month and supplier, with what it has sold before the spot auction, and any shortfall.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 5.8]
            says: A supplier that sold more than its qualified UCAP is short

  - name: demand_curves
    description: >-
      One row for each month and locality, with its demand curve in UCAP and whether the month can be cleared.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 5.5]
            says: The demand curve, translated from ICAP to UCAP
            macro: curve_price

  - name: supply_curves
    description: >-
      One row for each month, locality and price in the spot auction, with the MW on offer up to it.

  - name: district_requirements
    description: >-
      One row for each period and transmission district, with its share of the NYCA's requirement.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 3.3]
            says: A transmission district's share of the requirement

  - name: lse_contributions
    description: >-
      One row for each month, stretch between switches, district, zone and LSE, with its forecast contribution to the
      peak.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 3.4, 2003 ICAP Manual 3.5.1]
            says: Each customer's contribution to the peak, and when a switch of LSE takes effect

  - name: lse_shares
    description: >-
      One row for each month, stretch between switches, locality and LSE. The row with no first_day is the one billed.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 3.4, 2003 ICAP Manual 3.6]
            says: An LSE's share of the state's and a locality's requirement

  - name: supply_fees
    description: >-
      One row for each month, LSE and locality, with the MW on which it pays the supplemental supply fee.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 5.7]
            says: The supplemental supply fee, where a locality clears short

  - name: rebates
    description: >-
      One row for each month and locality in which a price cap leaves money over.

  - name: switching_true_ups
    description: >-
      One row for each month, LSE and locality whose share, day by day, differs from the one billed.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 3.5.4]
            says: LSEs settle up for customers who switched

  - name: incident_charges
    description: >-
      One row for each incident and month, with its charge or highest sanction.
    config:
      meta:
        rules:
          - sections: [2003 ICAP Manual 5.8, 2003 ICAP Manual 6.1, 2003 ICAP Manual 6.2, MST 5.12.12.1, MST 5.12.12.2]
            says: Charges and sanctions for late information, and for failing to bid or deliver

  - name: supplier_checks
    description: >-
      One row for each month and supplier, with what the gate checks.

  - name: order_checks
    description: >-
      One row for each offer, bid, certification and import request, with what the gate checks.

  - name: market_quality
    description: >-
      One row for each id that matches nothing, and for each total that must agree with another.

  # The market's inputs have no cutoffs, so these records follow the latest files.
  - name: import_rights_close_records
    description: The queue for a month's import rights.
    config:
      meta:
        deadline:
          milestone: import_requests
          subject: market_month
          totals: >-
            count(*) as requests, sum(requested_mw) as requested_mw, sum(granted_mw) as granted_mw

  - name: supplier_certification_records
    description: Each supplier's qualified UCAP, and what it has sold before the spot auction.
    config:
      meta:
        deadline:
          milestone: certification
          subject: market_month
          totals: >-
            count(*) as suppliers, sum(qualified_mw) as qualified_mw, sum(shortfall_mw) as shortfall_mw

  - name: strip_auction_close_records
    description: Each offer in the simulated strip auction, and its award.
    config:
      meta:
        deadline:
          milestone: strip_auction
          subject: market_period
          totals: >-
            count(*) as offers, sum(offered_mw) as offered_mw, sum(awarded_mw) as awarded_mw

  - name: monthly_auction_close_records
    description: Each offer in the simulated monthly auction, and its award.
    config:
      meta:
        deadline:
          milestone: monthly_auction
          subject: market_month
          totals: >-
            count(*) as offers, sum(offered_mw) as offered_mw, sum(awarded_mw) as awarded_mw

  - name: spot_auction_close_records
    description: Each offer in the simulated spot auction, and its award.
    config:
      meta:
        deadline:
          milestone: spot_auction
          subject: market_month
          totals: >-
            count(*) as offers, sum(offered_mw) as offered_mw, sum(awarded_mw) as awarded_mw
