# Written by docs/generate.py from dagster_project/domain/kinds/.
sources:
- name: inbox
  description: Every row ever taken in, by kind.
  schema: inputs
  tables:
  - name: adjustments
    description: Reductions in other programs, and DSASP baselines, which raise a peak hour's load.
    columns:
    - {name: resource_id, data_type: varchar, description: The resource}
    - {name: account_number, data_type: varchar, description: The utility account; used if there is no resource_id}
    - {name: hour, data_type: timestamptz, description: The hour}
    - {name: program, data_type: varchar, description: The other program}
    - {name: kw, data_type: double, description: 'The reduction; for DSASP, the baseline'}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: aggregation_moves
    description: Moves between aggregations. A move holds until a later move or enrollment row.
    columns:
    - {name: month, data_type: varchar, description: The auction month}
    - {name: resource_id, data_type: varchar, description: The resource}
    - {name: aggregation_id, data_type: varchar, description: The new aggregation}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: auction_prices
    description: Capacity clearing prices.
    columns:
    - {name: month, data_type: varchar, description: The auction month}
    - {name: locality, data_type: varchar, description: NYCA is read as ROS; G-J and GHIJ as GHI}
    - {name: auction, data_type: varchar, description: The auction}
    - {name: price_usd_per_kw_month, data_type: double, description: The clearing price}
    - {name: is_simulated, data_type: boolean, description: From `ucap awards`. An actual row wins over it}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: calendar
    description: Dates from NYISO's calendar. They replace estimates.
    columns:
    - {name: milestone, data_type: varchar, description: The milestone}
    - {name: subject, data_type: varchar, description: 'Its month, capability period or event_id'}
    - {name: closes_at, data_type: timestamptz, description: The deadline}
    - {name: opens_at, data_type: timestamptz, description: When the window opens}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: certifications
    description: Bilateral purchases and self-supply.
    columns:
    - {name: month, data_type: varchar, description: The month}
    - {name: party, data_type: varchar, description: The buyer}
    - {name: supplier_id, data_type: varchar, description: 'As in suppliers, or one of your own aggregations'}
    - {name: mw, data_type: double, description: UCAP}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: control_area_forecasts
    description: A control area system resource's forecast for its month's peak hour.
    columns:
    - {name: supplier_id, data_type: varchar, description: As in suppliers}
    - {name: month, data_type: varchar, description: The month}
    - {name: capacity_mw, data_type: double, description: Generating capacity (CAP)}
    - {name: purchases_mw, data_type: double, description: Firm purchases from outside the NYCA (EP)}
    - {name: load_management_mw, data_type: double, description: Interruptible load (LM)}
    - {name: peak_load_mw, data_type: double, description: Peak load with losses (PL)}
    - {name: sales_mw, data_type: double, description: Firm sales to others than the NYCA (ES)}
    - {name: losses_mw, data_type: double, description: Losses up to the NYCA's border (LS)}
    - {name: maintenance_mw, data_type: double, description: Planned maintenance (PM)}
    - {name: reserve_mw, data_type: double, description: Planning reserve (PR)}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: cris_requests
    description: Requests to convert grandfathered import rights into External CRIS Rights.
    columns:
    - {name: capability_period, data_type: varchar, description: The capability period}
    - {name: supplier_id, data_type: varchar, description: As in suppliers}
    - {name: mw, data_type: double, description: The request}
    - {name: years, data_type: double, description: The length of the contract or commitment}
    - {name: minimum_mw, data_type: double, description: The Specified Minimum}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: customer_switches
    description: Customers that change their LSE, arrive or leave.
    columns:
    - {name: district, data_type: varchar, description: The transmission district}
    - {name: customer_id, data_type: varchar, description: 'A customer, or a group of them'}
    - {name: switched_on, data_type: date, description: The first day with the new LSE}
    - {name: lse, data_type: varchar, description: The new LSE; blank if the customer has left}
    - {name: reported_on, data_type: date, description: When the transmission owner heard of it}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: customer_terms
    description: What a customer gets of its resource's revenue and bears of its charges, from a month until its next row.
    columns:
    - {name: resource_id, data_type: varchar, description: The resource}
    - {name: effective_month, data_type: varchar, description: The first month of these terms}
    - {name: capacity_share, data_type: double, description: The customer's share of capacity revenue}
    - {name: energy_share, data_type: double, description: The customer's share of energy and guarantee payments}
    - {name: charge_share, data_type: double, description: The customer's share of charges; blank means that it bears none}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: customers
    description: Each customer's demand at its district's peak of the year before, and who serves it on 1 May.
    columns:
    - {name: capability_year, data_type: double, description: The year in which its May falls}
    - {name: district, data_type: varchar, description: The transmission district}
    - {name: customer_id, data_type: varchar, description: 'A customer, or a group of them'}
    - {name: zone, data_type: varchar, description: The load zone}
    - {name: peak_kw, data_type: double, description: Its demand in that hour}
    - {name: lse, data_type: varchar, description: 'Blank for a new customer, which a switch brings in'}
    - {name: contract_kw, data_type: double, description: 'For partial requirements, the most that the LSE serves'}
    - {name: supplemental_lse, data_type: varchar, description: Who serves the rest}
    - {name: resource_id, data_type: varchar, description: An SCR whose peak_generation is added back}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: day_ahead_schedules
    description: DADRP and DSASP schedules, which are not paid a second time.
    columns:
    - {name: resource_id, data_type: varchar, description: The resource}
    - {name: hour, data_type: timestamptz, description: The hour}
    - {name: program, data_type: varchar, description: The other program}
    - {name: kw, data_type: double, description: The schedule}
    - {name: contribution_fraction, data_type: double, description: The resource's share of it. Blank means 1.0}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: districts
    description: Each transmission district's forecast of its own peak.
    columns:
    - {name: capability_year, data_type: double, description: The year in which its May falls}
    - {name: district, data_type: varchar, description: The transmission district}
    - {name: peak_mw, data_type: double, description: The one-hour independent peak load}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: dmnc_tests
    description: DMNC tests, or DMGC tests for a generator behind the meter.
    columns:
    - {name: supplier_id, data_type: varchar, description: As in suppliers}
    - {name: tested_on, data_type: date, description: The day}
    - {name: mw, data_type: double, description: The result}
    - {name: hours, data_type: double, description: How long it was sustained; an energy limited resource needs it}
    - {name: season, data_type: varchar, description: The only season that it rates; blank goes by its day}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: enrollments
    description: A resource's enrollment, from a month to the end of its capability period or its next row.
    columns:
    - {name: resource_id, data_type: varchar, description: The resource}
    - {name: rip, data_type: varchar, description: The Responsible Interface Party}
    - {name: program, data_type: varchar, description: The program}
    - {name: effective_month, data_type: varchar, description: The first auction month to which the row applies}
    - {name: zone, data_type: varchar, description: The load zone}
    - {name: transmission_owner, data_type: varchar, description: As in loss_factors}
    - {name: account_number, data_type: varchar, description: The utility account}
    - {name: voltage_level, data_type: varchar, description: As in loss_factors}
    - {name: aggregation_id, data_type: varchar, description: Blank for EDRP}
    - {name: response_type, data_type: varchar, description: 'Curtailment, generator or both'}
    - {name: subscribed_load_kw, data_type: double, description: Needed for types C and B; blank or 0 for G}
    - {name: subscribed_generation_kw, data_type: double, description: Needed for types G and B; blank or 0 for C}
    - {name: resource_name, data_type: varchar, description: For display}
    - {name: sub_load_pocket, data_type: varchar, description: Decides which TDRP calls reach the resource}
    - {name: cbl_method, data_type: varchar, description: The energy baseline. Blank means average_day}
    - {name: generator_type, data_type: varchar, description: A change needs approval}
    - {name: generator_nameplate_kw, data_type: double, description: The local generator's rating}
    - {name: acl_kw, data_type: double, description: An ACL to use in place of the computed one}
    - {name: provisional_acl_kw, data_type: double, description: The RIP's forecast of the ACL; 0 means none}
    - {name: meter_installed_on, data_type: date, description: Needed with a provisional ACL}
    - {name: incremental_kw, data_type: double, description: The incremental ACL}
    - {name: shutdown_kw, data_type: double, description: The reduction reported as a change of status}
    - {name: status, data_type: varchar, description: '`separated` ends its enrollment with this RIP and program. Blank means enrolled'}
    - {name: nyiso_status, data_type: varchar, description: The status in DRIS. It replaces the one that we work out}
    - {name: has_history, data_type: boolean, description: Whether NYISO has a performance record of it. Blank lets this home's decide}
    - {name: spot_only, data_type: boolean, description: A new SCR in a mitigated zone}
    - {name: small_customer_aggregation, data_type: boolean, description: 'Unmetered sites that report as one, through responses'}
    - {name: use_existing_acl, data_type: boolean, description: A request to use the ACL data that NYISO holds}
    - {name: address, data_type: varchar, description: A change needs approval}
    - {name: city, data_type: varchar, description: Part of the address}
    - {name: zip_code, data_type: varchar, description: Part of the address}
    - {name: compliance_question, data_type: varchar, description: 'Kept, not used'}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: events
    description: Events, tests and TDRP calls.
    columns:
    - {name: event_id, data_type: varchar, description: Your name for the call}
    - {name: kind, data_type: varchar, description: What NYISO called}
    - {name: programs, data_type: 'varchar[]', description: The programs called}
    - {name: zones, data_type: 'varchar[]', description: The zones called}
    - {name: start, data_type: timestamptz, description: When it began}
    - {name: end, data_type: timestamptz, description: When it ended}
    - {name: sub_load_pockets, data_type: 'varchar[]', description: For a TDRP call; blank means the whole zone}
    - {name: advisory_at, data_type: timestamptz, description: When the day-ahead advisory was sent}
    - {name: activation_at, data_type: timestamptz, description: When the activation was sent}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: holidays
    description: Holidays beyond the six NERC ones.
    columns:
    - {name: date, data_type: date, description: The day}
    - {name: applies_to, data_type: 'varchar[]', description: Blank means both}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: import_limits
    description: The most UCAP that may come from each control area.
    columns:
    - {name: capability_period, data_type: varchar, description: The capability period}
    - {name: control_area, data_type: varchar, description: 'Its name, or ALL for them together'}
    - {name: mw, data_type: double, description: With grandfathered rights}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: import_requests
    description: Requests for import rights.
    columns:
    - {name: month, data_type: varchar, description: The month}
    - {name: supplier_id, data_type: varchar, description: As in suppliers}
    - {name: requested_at, data_type: timestamptz, description: When NYISO had it}
    - {name: mw, data_type: double, description: UCAP}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: lbmp
    description: NYISO's hourly real-time zonal prices.
    columns:
    - {name: hour, data_type: timestamptz, description: The hour}
    - {name: zone, data_type: varchar, description: The load zone}
    - {name: price, data_type: double, description: $/MWh}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: load_changes
    description: Changes of load and of status that were reported to NYISO.
    columns:
    - {name: resource_id, data_type: varchar, description: The resource}
    - {name: kind, data_type: varchar, description: Which report}
    - {name: starts_on, data_type: date, description: The first day}
    - {name: kw, data_type: double, description: The fall in load}
    - {name: ends_on, data_type: date, description: The last day}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: localities
    description: The requirement and demand curve of the NYCA and each locality. A locality lies in those that have all its zones.
    columns:
    - {name: capability_period, data_type: varchar, description: The capability period}
    - {name: locality, data_type: varchar, description: 'NYCA, or your name for a locality'}
    - {name: zones, data_type: 'varchar[]', description: Blank for the NYCA}
    - {name: peak_mw, data_type: double, description: The peak load forecast}
    - {name: reference_price, data_type: double, description: 'At 100% of the requirement, for a kW of ICAP'}
    - {name: max_price, data_type: double, description: 'The curve''s cap, for a kW of ICAP'}
    - {name: zero_crossing, data_type: double, description: Where the curve reaches $0; 112% is 1.12}
    - {name: reserve_margin, data_type: double, description: The NYCA's Installed Reserve Margin}
    - {name: locational_fraction, data_type: double, description: A locality's ICAP requirement over its peak}
    - {name: prices_per, data_type: varchar, description: What the two prices are for. Blank means month}
    - {name: eford, data_type: double, description: The posted translation factor; else from its suppliers}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: loss_factors
    description: Transmission loss factors.
    columns:
    - {name: transmission_owner, data_type: varchar, description: As in enrollments}
    - {name: voltage_level, data_type: varchar, description: As in enrollments}
    - {name: effective_from, data_type: date, description: The first day in force}
    - {name: loss_factor, data_type: double, description: 4% is 0.04}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: market_bids
    description: Bids to buy.
    columns:
    - {name: month, data_type: varchar, description: 'The month; for the strip auction, the period''s first'}
    - {name: auction, data_type: varchar, description: The auction}
    - {name: party, data_type: varchar, description: The buyer}
    - {name: price, data_type: double, description: 'The most that it pays, in $/kW-month'}
    - {name: mw, data_type: double, description: UCAP}
    - {name: locality, data_type: varchar, description: Where the capacity must lie. Blank means NYCA}
    - {name: control_areas, data_type: 'varchar[]', description: External ones that will also do}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: market_incidents
    description: Failures for which NYISO may charge. docs/market.md gives each kind's formula.
    columns:
    - {name: subject, data_type: varchar, description: 'The supplier, or for late_switching_data the transmission owner'}
    - {name: kind, data_type: varchar, description: What failed}
    - {name: starts_at, data_type: timestamptz, description: 'When it began; for late data, the first day on which they were late'}
    - {name: ends_at, data_type: timestamptz, description: When it ended; blank if it goes on}
    - {name: mw, data_type: double, description: What was missing}
    - {name: lbmp, data_type: double, description: 'For a curtailment, $/MWh at the proxy bus'}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: market_offers
    description: Offers to sell.
    columns:
    - {name: month, data_type: varchar, description: 'The month; for the strip auction, the period''s first'}
    - {name: auction, data_type: varchar, description: The auction}
    - {name: supplier_id, data_type: varchar, description: 'As in suppliers, or one of your own aggregations'}
    - {name: price, data_type: double, description: 'The least that it takes, in $/kW-month'}
    - {name: mw, data_type: double, description: UCAP}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: meter
    description: Interval readings of 5, 10, 15, 20, 30 or 60 minutes. A file that names no resource goes in `inbox/meter/<resource_id>/`.
    columns:
    - {name: resource_id, data_type: varchar, description: The resource}
    - {name: account_number, data_type: varchar, description: The utility account; used if there is no resource_id}
    - {name: channel, data_type: varchar, description: Which meter. Blank means net}
    - {name: hour, data_type: timestamptz, description: '{{ doc("hour") }}'}
    - {name: kw, data_type: double, description: Mean demand over the interval}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: is_estimated, data_type: boolean, description: '{{ doc("is_estimated") }}'}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
    - {name: last_line, data_type: bigint, description: '{{ doc("last_line") }}'}
  - name: mitigation
    description: Price caps, offer caps and offer floors, in $/kW-month of UCAP.
    columns:
    - {name: capability_period, data_type: varchar, description: The capability period}
    - {name: supplier_id, data_type: varchar, description: 'As in suppliers, or one of your own aggregations'}
    - {name: price_cap, data_type: double, description: The most that it may ask or be paid; it must offer what is unsold}
    - {name: offer_floor, data_type: double, description: The least that it may ask; it sells in the spot auction only}
    - {name: offer_cap, data_type: double, description: The most that it may ask (MST 5.12.2.4); it is paid the full price}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: notices
    description: NYISO's notices on an event day. Each changes the call for the programs, zones and pockets that it names, and a blank means those named before. An activation can stand in for a row in events.
    columns:
    - {name: event_id, data_type: varchar, description: Your name for the call}
    - {name: notice, data_type: varchar, description: Which notice}
    - {name: sent_at, data_type: timestamptz, description: When NYISO sent it}
    - {name: kind, data_type: varchar, description: As in events; a new event with none is an event}
    - {name: programs, data_type: 'varchar[]', description: As in events; a new event with none calls both}
    - {name: zones, data_type: 'varchar[]', description: The zones called}
    - {name: sub_load_pockets, data_type: 'varchar[]', description: For a TDRP call}
    - {name: start, data_type: timestamptz, description: When the event begins}
    - {name: end, data_type: timestamptz, description: When it ends; a termination with none ends it at sent_at}
    - {name: replied_at, data_type: timestamptz, description: When you confirmed it to NYISO}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: nypa_sales
    description: NYPA's firm sales from each of its plants.
    columns:
    - {name: capability_period, data_type: varchar, description: The capability period}
    - {name: supplier_id, data_type: varchar, description: As in suppliers}
    - {name: lse, data_type: varchar, description: The buyer}
    - {name: mw, data_type: double, description: The contract's amount}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: operating_data
    description: Monthly GADS totals, without outages beyond the step-up transformer.
    columns:
    - {name: supplier_id, data_type: varchar, description: As in suppliers}
    - {name: month, data_type: varchar, description: The month}
    - {name: service_hours, data_type: double, description: SH}
    - {name: reserve_shutdown_hours, data_type: double, description: RSH}
    - {name: forced_outage_hours, data_type: double, description: FOH}
    - {name: forced_derated_hours, data_type: double, description: 'EFDH, in equivalent hours'}
    - {name: forced_outages, data_type: double, description: Their number}
    - {name: attempted_starts, data_type: double, description: Their number}
    - {name: actual_starts, data_type: double, description: Their number}
    - {name: is_ineligible, data_type: boolean, description: In an outage state that barred it from the market}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: parameters
    description: Your own rule values, such as the yearly accreditation factors. They replace the shipped ones.
    columns:
    - {name: name, data_type: varchar, description: A name from the table of rule values}
    - {name: value, data_type: double, description: In that rule value's unit}
    - {name: effective_from, data_type: date, description: The first day in force}
    - {name: locality, data_type: varchar, description: Blank means all}
    - {name: effective_to, data_type: date, description: The last day in force; blank ends an accreditation factor on 30 April}
    - {name: source, data_type: varchar, description: Where the value comes from}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: peak_generation
    description: Local generators' output in the hour of the NYCA or locality peak, as reported to NYISO each year.
    columns:
    - {name: resource_id, data_type: varchar, description: The resource}
    - {name: hour, data_type: timestamptz, description: The hour}
    - {name: kw, data_type: double, description: The output; 0 if it did not run}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: peak_hours
    description: The peak hours that NYISO posted. They replace the computed ones of their zone and period, or month.
    columns:
    - {name: zone, data_type: varchar, description: The load zone}
    - {name: hour, data_type: timestamptz, description: The hour}
    - {name: scope, data_type: varchar, description: Which list. Blank means period}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: posted_factors
    description: The performance factors that NYISO posted. They replace computed ones.
    columns:
    - {name: capability_period, data_type: varchar, description: The period to which the factor applies}
    - {name: level, data_type: varchar, description: Whose factor}
    - {name: id, data_type: varchar, description: The RIP or aggregation; blank for the program}
    - {name: factor, data_type: double, description: The factor}
    - {name: month, data_type: varchar, description: If it applies to one month only}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: resource_sales
    description: Partial-sales reports. An aggregation's must add up to its sales; a member with no row is then unsold.
    columns:
    - {name: month, data_type: varchar, description: The auction month}
    - {name: resource_id, data_type: varchar, description: The resource}
    - {name: kw, data_type: double, description: The UCAP assigned to the resource}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: responses
    description: Hourly event data as reported to NYISO. It wins over meter data.
    columns:
    - {name: event_id, data_type: varchar, description: As in events}
    - {name: resource_id, data_type: varchar, description: The resource}
    - {name: hour, data_type: timestamptz, description: The hour}
    - {name: metered_kw, data_type: double, description: 'Net load, or the load meter beside either generator column'}
    - {name: generator_kw, data_type: double, description: 'Output, net of auxiliary load and load banks'}
    - {name: cbl_kw, data_type: double, description: The reported baseline}
    - {name: generator_cbl_kw, data_type: double, description: The generator's reported baseline}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: sales
    description: UCAP sold or bought, by aggregation. A strip runs to the end of its period, or to a later month's strip rows.
    columns:
    - {name: month, data_type: varchar, description: The auction month}
    - {name: aggregation_id, data_type: varchar, description: The aggregation}
    - {name: auction, data_type: varchar, description: Where it was sold}
    - {name: mw, data_type: double, description: UCAP sold; negative for a purchase}
    - {name: price, data_type: double, description: $/kW-month}
    - {name: sale_id, data_type: varchar, description: Tells apart several sales of one month and auction}
    - {name: is_simulated, data_type: boolean, description: From `ucap awards`. An actual row wins over it}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: strike_prices
    description: Minimum payment nominations. A price holds until it is replaced.
    columns:
    - {name: aggregation_id, data_type: varchar, description: The aggregation}
    - {name: month, data_type: varchar, description: The auction month}
    - {name: price, data_type: double, description: $/MWh}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: supplier_output
    description: Hourly net output of intermittent and run-of-river resources, and the host load of those behind the meter.
    columns:
    - {name: supplier_id, data_type: varchar, description: As in suppliers}
    - {name: hour, data_type: timestamptz, description: The hour}
    - {name: mw, data_type: double, description: The mean over the hour}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: suppliers
    description: Suppliers other than your own aggregations. A row holds until the supplier's next.
    columns:
    - {name: supplier_id, data_type: varchar, description: Your name for it}
    - {name: effective_month, data_type: varchar, description: The first month to which the row applies}
    - {name: party, data_type: varchar, description: Who is paid}
    - {name: type, data_type: varchar, description: Decides the formula and the accreditation factor}
    - {name: zone, data_type: varchar, description: For a supplier in the NYCA}
    - {name: control_area, data_type: varchar, description: 'For an external one, as in import_limits'}
    - {name: eford, data_type: double, description: To use in place of operating data or output}
    - {name: in_service_month, data_type: varchar, description: For a new unit}
    - {name: class_eford, data_type: double, description: Stands for the months before in_service_month}
    - {name: cris_mw, data_type: double, description: Its Capacity Resource Interconnection Service; blank means no limit}
    - {name: injection_limit_mw, data_type: double, description: Behind the meter; blank means no limit}
    - {name: host_load_mw, data_type: double, description: 'Behind the meter: a forecast, for want of readings'}
    - {name: host_load_factor, data_type: double, description: 'Behind the meter: NYISO''s weather and growth adjustment. Blank means 1.0'}
    - {name: udr_zone, data_type: varchar, description: Where its deliverability rights end}
    - {name: udr_mw, data_type: double, description: Those rights}
    - {name: grandfathered_mw, data_type: double, description: Import rights that need no request}
    - {name: standing_price, data_type: double, description: 'With no spot offer, all that is unsold is offered at this'}
    - {name: accreditation_factor, data_type: double, description: 'In place of its type''s, to the end of the capability year'}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
  - name: zone_load
    description: NYISO's hourly load by zone, from which peak hours are computed.
    columns:
    - {name: hour, data_type: timestamptz, description: The hour}
    - {name: zone, data_type: varchar, description: The load zone}
    - {name: mw, data_type: double, description: Integrated load}
    - {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
    - {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
    - {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
    - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
