# The input kinds of the capacity market. None of them can hold or change UCAP.
sources:
  - name: inbox
    schema: inputs
    tables:
      - name: localities
        description: The requirement and demand curve of the NYCA and each locality. A locality lies in those that have all its zones.
        config: {meta: {check_row: locality}}
        columns:
          - {name: capability_period, data_type: varchar, description: The capability period, config: {meta: {cell: period, is_key: true}}}
          - {name: locality, data_type: varchar, description: 'NYCA, or your name for a locality', config: {meta: {cell: upper_code, is_key: true}}}
          - {name: zones, data_type: 'varchar[]', description: Blank for the NYCA, config: {meta: {cell: zone, is_list: true, need: header}}}
          - {name: peak_mw, data_type: double, description: The peak load forecast, config: {meta: {range: {low: 1}}}}
          - {name: reference_price, data_type: double, description: 'At 100% of the requirement, for a kW of ICAP', config: {meta: {cell: capacity_price}}}
          - {name: max_price, data_type: double, description: 'The curve''s cap, for a kW of ICAP', config: {meta: {cell: capacity_price}}}
          - {name: zero_crossing, data_type: double, description: Where the curve reaches $0; 112% is 1.12, config: {meta: {range: {low: 1.001, high: 2, sign: '%'}}}}
          - {name: reserve_margin, data_type: double, description: The NYCA's Installed Reserve Margin, config: {meta: {cell: fraction, need: nothing}}}
          - {name: locational_fraction, data_type: double, description: A locality's ICAP requirement over its peak, config: {meta: {range: {low: 0.001, high: 2, sign: '%'}, need: nothing}}}
          - {name: prices_per, data_type: varchar, description: What the two prices are for, config: {meta: {choices: [month, year], need: nothing, default: month}}}
          - {name: eford, data_type: double, description: The posted translation factor; else from its suppliers, config: {meta: {range: {low: 0, high: 0.99, sign: '%'}, need: nothing}}}
          - &submitted_at {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
          - &source_id {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
          - &sheet {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
          - &line {name: line, data_type: bigint, description: '{{ doc("line") }}'}

      - name: districts
        description: Each transmission district's forecast of its own peak.
        config: {meta: {check_row: whole_year}}
        columns:
          - {name: capability_year, data_type: double, description: The year in which its May falls, config: {meta: {range: {low: 2000, high: 2100}, is_key: true}}}
          - {name: district, data_type: varchar, description: The transmission district, config: {meta: {cell: upper_code, is_key: true}}}
          - {name: peak_mw, data_type: double, description: The one-hour independent peak load, config: {meta: {range: {low: 0.001}}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: customers
        description: 'Each customer''s demand at its district''s peak of the year before, and who serves it on 1 May.'
        config: {meta: {check_row: customer}}
        columns:
          - {name: capability_year, data_type: double, description: The year in which its May falls, config: {meta: {range: {low: 2000, high: 2100}, is_key: true}}}
          - {name: district, data_type: varchar, description: The transmission district, config: {meta: {cell: upper_code, is_key: true}}}
          - {name: customer_id, data_type: varchar, description: 'A customer, or a group of them', config: {meta: {cell: identifier, is_key: true}}}
          - {name: zone, data_type: varchar, description: The load zone, config: {meta: {cell: zone}}}
          - {name: peak_kw, data_type: double, description: Its demand in that hour, config: {meta: {cell: amount}}}
          - {name: lse, data_type: varchar, description: 'Blank for a new customer, which a switch brings in', config: {meta: {cell: identifier, need: header}}}
          - {name: contract_kw, data_type: double, description: 'For partial requirements, the most that the LSE serves', config: {meta: {cell: amount, need: nothing}}}
          - {name: supplemental_lse, data_type: varchar, description: Who serves the rest, config: {meta: {cell: identifier, need: nothing}}}
          - {name: resource_id, data_type: varchar, description: An SCR whose peak_generation is added back, config: {meta: {cell: identifier, need: nothing}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: customer_switches
        description: 'Customers that change their LSE, arrive or leave.'
        columns:
          - {name: district, data_type: varchar, description: The transmission district, config: {meta: {cell: upper_code, is_key: true}}}
          - {name: customer_id, data_type: varchar, description: 'A customer, or a group of them', config: {meta: {cell: identifier, is_key: true}}}
          - {name: switched_on, data_type: date, description: The first day with the new LSE, config: {meta: {cell: date, is_key: true}}}
          - {name: lse, data_type: varchar, description: The new LSE; blank if the customer has left, config: {meta: {cell: identifier, need: header}}}
          - {name: reported_on, data_type: date, description: When the transmission owner heard of it, config: {meta: {cell: date}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: nypa_sales
        description: NYPA's firm sales from each of its plants.
        columns:
          - {name: capability_period, data_type: varchar, description: The capability period, config: {meta: {cell: period, is_key: true}}}
          - {name: supplier_id, data_type: varchar, description: As in suppliers, config: {meta: {cell: identifier, is_key: true}}}
          - {name: lse, data_type: varchar, description: The buyer, config: {meta: {cell: identifier, is_key: true}}}
          - {name: mw, data_type: double, description: The contract's amount, config: {meta: {cell: amount}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: suppliers
        description: Suppliers other than your own aggregations. A row holds until the supplier's next.
        config: {meta: {one_of: [[zone, control_area]], check_row: supplier}}
        columns:
          - {name: supplier_id, data_type: varchar, description: Your name for it, config: {meta: {cell: identifier, is_key: true}}}
          - {name: effective_month, data_type: varchar, description: The first month to which the row applies, config: {meta: {cell: month, is_key: true}}}
          - {name: party, data_type: varchar, description: Who is paid, config: {meta: {cell: identifier}}}
          - {name: type, data_type: varchar, description: Decides the formula and the accreditation factor, config: {meta: {choices: [generator, energy_limited, intermittent, run_of_river, behind_the_meter, control_area, retired]}}}
          - {name: zone, data_type: varchar, description: For a supplier in the NYCA, config: {meta: {cell: zone, need: nothing}}}
          - {name: control_area, data_type: varchar, description: 'For an external one, as in import_limits', config: {meta: {cell: upper_code, need: nothing}}}
          - {name: eford, data_type: double, description: To use in place of operating data or output, config: {meta: {cell: fraction, need: nothing}}}
          - {name: in_service_month, data_type: varchar, description: For a new unit, config: {meta: {cell: month, need: nothing}}}
          - {name: class_eford, data_type: double, description: Stands for the months before in_service_month, config: {meta: {cell: fraction, need: nothing}}}
          - {name: cris_mw, data_type: double, description: Its Capacity Resource Interconnection Service; blank means no limit, config: {meta: {cell: amount, need: nothing}}}
          - {name: injection_limit_mw, data_type: double, description: Behind the meter; blank means no limit, config: {meta: {cell: amount, need: nothing}}}
          - {name: host_load_mw, data_type: double, description: 'Behind the meter: a forecast, for want of readings', config: {meta: {cell: amount, need: nothing}}}
          - {name: host_load_factor, data_type: double, description: 'Behind the meter: NYISO''s weather and growth adjustment', config: {meta: {range: {low: 0, sign: '%'}, need: nothing, default: 1.0}}}
          - {name: udr_zone, data_type: varchar, description: Where its deliverability rights end, config: {meta: {cell: zone, need: nothing}}}
          - {name: udr_mw, data_type: double, description: Those rights, config: {meta: {cell: amount, need: nothing}}}
          - {name: grandfathered_mw, data_type: double, description: Import rights that need no request, config: {meta: {cell: amount, need: nothing}}}
          - {name: standing_price, data_type: double, description: 'With no spot offer, all that is unsold is offered at this', config: {meta: {cell: capacity_price, need: nothing}}}
          - {name: accreditation_factor, data_type: double, description: 'In place of its type''s, to the end of the capability year', config: {meta: {cell: fraction, need: nothing}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: dmnc_tests
        description: 'DMNC tests, or DMGC tests for a generator behind the meter.'
        columns:
          - {name: supplier_id, data_type: varchar, description: As in suppliers, config: {meta: {cell: identifier, is_key: true}}}
          - {name: tested_on, data_type: date, description: The day, config: {meta: {cell: date, is_key: true}}}
          - {name: mw, data_type: double, description: The result, config: {meta: {cell: amount}}}
          - {name: hours, data_type: double, description: How long it was sustained; an energy limited resource needs it, config: {meta: {cell: amount, need: nothing}}}
          - {name: season, data_type: varchar, description: The only season that it rates; blank goes by its day, config: {meta: {choices: [summer, winter], need: nothing}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: operating_data
        description: 'Monthly GADS totals, without outages beyond the step-up transformer.'
        config: {meta: {check_row: operating_month}}
        columns:
          - {name: supplier_id, data_type: varchar, description: As in suppliers, config: {meta: {cell: identifier, is_key: true}}}
          - {name: month, data_type: varchar, description: The month, config: {meta: {cell: month, is_key: true}}}
          - {name: service_hours, data_type: double, description: SH, config: {meta: {range: {low: 0, high: 745}}}}
          - {name: reserve_shutdown_hours, data_type: double, description: RSH, config: {meta: {range: {low: 0, high: 745}}}}
          - {name: forced_outage_hours, data_type: double, description: FOH, config: {meta: {range: {low: 0, high: 745}}}}
          - {name: forced_derated_hours, data_type: double, description: 'EFDH, in equivalent hours', config: {meta: {range: {low: 0, high: 745}}}}
          - {name: forced_outages, data_type: double, description: Their number, config: {meta: {cell: amount}}}
          - {name: attempted_starts, data_type: double, description: Their number, config: {meta: {cell: amount}}}
          - {name: actual_starts, data_type: double, description: Their number, config: {meta: {cell: amount}}}
          - {name: is_ineligible, data_type: boolean, description: In an outage state that barred it from the market, config: {meta: {cell: flag, need: nothing, default: false}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: supplier_output
        description: 'Hourly net output of intermittent and run-of-river resources, and the host load of those behind the meter.'
        config: {meta: {readings: [mw]}}
        columns:
          - {name: supplier_id, data_type: varchar, description: As in suppliers, config: {meta: {cell: identifier, is_key: true}}}
          - {name: hour, data_type: timestamptz, description: The hour, config: {meta: {cell: hour, is_key: true}}}
          - {name: mw, data_type: double, description: The mean over the hour, config: {meta: {cell: number, need: header}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: control_area_forecasts
        description: A control area system resource's forecast for its month's peak hour.
        columns:
          - {name: supplier_id, data_type: varchar, description: As in suppliers, config: {meta: {cell: identifier, is_key: true}}}
          - {name: month, data_type: varchar, description: The month, config: {meta: {cell: month, is_key: true}}}
          - {name: capacity_mw, data_type: double, description: Generating capacity (CAP), config: {meta: {cell: amount}}}
          - {name: purchases_mw, data_type: double, description: Firm purchases from outside the NYCA (EP), config: {meta: {cell: amount}}}
          - {name: load_management_mw, data_type: double, description: Interruptible load (LM), config: {meta: {cell: amount}}}
          - {name: peak_load_mw, data_type: double, description: Peak load with losses (PL), config: {meta: {cell: amount}}}
          - {name: sales_mw, data_type: double, description: Firm sales to others than the NYCA (ES), config: {meta: {cell: amount}}}
          - {name: losses_mw, data_type: double, description: Losses up to the NYCA's border (LS), config: {meta: {cell: amount}}}
          - {name: maintenance_mw, data_type: double, description: Planned maintenance (PM), config: {meta: {cell: amount}}}
          - {name: reserve_mw, data_type: double, description: Planning reserve (PR), config: {meta: {cell: amount}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: import_limits
        description: The most UCAP that may come from each control area.
        config: {meta: {check_row: import_limit}}
        columns:
          - {name: capability_period, data_type: varchar, description: The capability period, config: {meta: {cell: period, is_key: true}}}
          - {name: control_area, data_type: varchar, description: 'Its name, or ALL for them together', config: {meta: {cell: upper_code, is_key: true}}}
          - {name: mw, data_type: double, description: With grandfathered rights, config: {meta: {cell: amount}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: import_requests
        description: Requests for import rights.
        columns:
          - {name: month, data_type: varchar, description: The month, config: {meta: {cell: month, is_key: true}}}
          - {name: supplier_id, data_type: varchar, description: As in suppliers, config: {meta: {cell: identifier, is_key: true}}}
          - {name: requested_at, data_type: timestamptz, description: When NYISO had it, config: {meta: {cell: time, is_key: true}}}
          - {name: mw, data_type: double, description: UCAP, config: {meta: {cell: amount}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: cris_requests
        description: Requests to convert grandfathered import rights into External CRIS Rights.
        columns:
          - {name: capability_period, data_type: varchar, description: The capability period, config: {meta: {cell: period, is_key: true}}}
          - {name: supplier_id, data_type: varchar, description: As in suppliers, config: {meta: {cell: identifier, is_key: true}}}
          - {name: mw, data_type: double, description: The request, config: {meta: {cell: amount}}}
          - {name: years, data_type: double, description: The length of the contract or commitment, config: {meta: {range: {low: 1}}}}
          - {name: minimum_mw, data_type: double, description: The Specified Minimum, config: {meta: {cell: amount, need: nothing, default: 0.0}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: mitigation
        description: 'Price caps, offer caps and offer floors, in $/kW-month of UCAP.'
        config: {meta: {one_of: [[price_cap, offer_floor, offer_cap]], check_row: mitigation}}
        columns:
          - {name: capability_period, data_type: varchar, description: The capability period, config: {meta: {cell: period, is_key: true}}}
          - {name: supplier_id, data_type: varchar, description: 'As in suppliers, or one of your own aggregations', config: {meta: {cell: identifier, is_key: true}}}
          - {name: price_cap, data_type: double, description: The most that it may ask or be paid; it must offer what is unsold, config: {meta: {cell: capacity_price, need: nothing}}}
          - {name: offer_floor, data_type: double, description: The least that it may ask; it sells in the spot auction only, config: {meta: {cell: capacity_price, need: nothing}}}
          - {name: offer_cap, data_type: double, description: The most that it may ask (MST 5.12.2.4); it is paid the full price, config: {meta: {cell: capacity_price, need: nothing}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: market_offers
        description: Offers to sell.
        config: {meta: {check_row: order}}
        columns:
          - {name: month, data_type: varchar, description: 'The month; for the strip auction, the period''s first', config: {meta: {cell: month, is_key: true}}}
          - {name: auction, data_type: varchar, description: The auction, config: {meta: {choices: [strip, monthly, spot], is_key: true}}}
          - {name: supplier_id, data_type: varchar, description: 'As in suppliers, or one of your own aggregations', config: {meta: {cell: identifier, is_key: true}}}
          - {name: price, data_type: double, description: 'The least that it takes, in $/kW-month', config: {meta: {range: {low: 0, high: 10000, sign: $}, is_key: true}}}
          - {name: mw, data_type: double, description: UCAP, config: {meta: {cell: amount}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: market_bids
        description: Bids to buy.
        config: {meta: {check_row: bid}}
        columns:
          - {name: month, data_type: varchar, description: 'The month; for the strip auction, the period''s first', config: {meta: {cell: month, is_key: true}}}
          - {name: auction, data_type: varchar, description: The auction, config: {meta: {choices: [strip, monthly], is_key: true}}}
          - {name: party, data_type: varchar, description: The buyer, config: {meta: {cell: identifier, is_key: true}}}
          - {name: price, data_type: double, description: 'The most that it pays, in $/kW-month', config: {meta: {range: {low: 0, high: 10000, sign: $}, is_key: true}}}
          - {name: mw, data_type: double, description: UCAP, config: {meta: {cell: amount}}}
          - {name: locality, data_type: varchar, description: Where the capacity must lie, config: {meta: {cell: upper_code, need: nothing, is_key: true, default: NYCA}}}
          - {name: control_areas, data_type: 'varchar[]', description: External ones that will also do, config: {meta: {cell: upper_code, is_list: true, need: nothing, is_key: true}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: certifications
        description: Bilateral purchases and self-supply.
        columns:
          - {name: month, data_type: varchar, description: The month, config: {meta: {cell: month, is_key: true}}}
          - {name: party, data_type: varchar, description: The buyer, config: {meta: {cell: identifier, is_key: true}}}
          - {name: supplier_id, data_type: varchar, description: 'As in suppliers, or one of your own aggregations', config: {meta: {cell: identifier, is_key: true}}}
          - {name: mw, data_type: double, description: UCAP, config: {meta: {cell: amount}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: market_incidents
        description: Failures for which NYISO may charge. docs/market.md gives each kind's formula.
        config: {meta: {check_row: incident}}
        columns:
          - {name: subject, data_type: varchar, description: 'The supplier, or for late_switching_data the transmission owner', config: {meta: {cell: identifier, is_key: true}}}
          - {name: kind, data_type: varchar, description: What failed, config: {meta: {choices: [late_information, late_outage_data, late_switching_data, not_bidding, curtailment, undelivered_energy, sre_call, deficiency], is_key: true}}}
          - {name: starts_at, data_type: timestamptz, description: 'When it began; for late data, the first day on which they were late', config: {meta: {cell: time, is_key: true}}}
          - {name: ends_at, data_type: timestamptz, description: When it ended; blank if it goes on, config: {meta: {cell: time, need: header}}}
          - {name: mw, data_type: double, description: What was missing, config: {meta: {cell: amount, need: nothing}}}
          - {name: lbmp, data_type: double, description: 'For a curtailment, $/MWh at the proxy bus', config: {meta: {cell: price, need: nothing}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line
