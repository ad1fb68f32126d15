models:
  - name: applied_factors
    description: >-
      One row for each month and accepted SCR: the aggregation's factor if it has history, else its RIP's, else the
      program's, else 1.

  - name: resource_ucap
    description: >-
      One row for each month and accepted SCR (ICAP Manual 4.12.2.1). Nothing is rounded.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, resource_id]}}
    columns:
      - {name: month, data_type: varchar, description: "The auction month, as 2021-08"}
      - {name: resource_id, data_type: varchar, description: The resource}
      - {name: aggregation_id, data_type: varchar, description: The aggregation}
      - {name: icap_kw, data_type: double, description: Declared value times one plus the loss factor}
      - {name: factor, data_type: double, description: The performance factor applied}
      - {name: ucap_kw, data_type: double, description: ICAP times accreditation factor times performance factor}
      - {name: declared_kw, data_type: double, description: Subscribed load plus subscribed generation}
      - {name: loss_factor, data_type: double, description: In force on the month's first day}
      - {name: accreditation_factor, data_type: double, description: The locality's duration adjustment or Capacity Accreditation Factor}
      - {name: factor_basis, data_type: varchar, description: "aggregation, rip, program or none"}
      - {name: is_factor_posted, data_type: boolean, description: Whether NYISO posted the factor}
      - {name: spot_only, data_type: boolean, description: Whether it may be sold in the spot auction only}
      - {name: rip, data_type: varchar, description: The Responsible Interface Party}
      - {name: zone, data_type: varchar, description: "The load zone, A to K"}
      - {name: locality, data_type: varchar, description: "ROS, GHI, NYC or LI"}
      - {name: transmission_owner, data_type: varchar, description: Decides the loss factor}
      - {name: voltage_level, data_type: varchar, description: Decides the loss factor}
      - {name: capability_period, data_type: varchar, description: The capability period}
      - {name: loss_factor_source, data_type: varchar, description: "The file, line and hash of the loss factor"}
      - {name: accreditation_source, data_type: varchar, description: Where the accreditation factor comes from}

  - name: strike_prices
    description: >-
      One row for each month and aggregation with a strike price in force when aggregation management closed.

  - name: aggregation_ucap
    description: >-
      One row for each month and aggregation with an accepted SCR, before the gate. Only published/ says what passed
      it.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_key: {arguments: {columns: [month, aggregation_id]}}
    columns:
      - {name: month, data_type: varchar, description: "The auction month, as 2021-08"}
      - {name: aggregation_id, data_type: varchar, description: The aggregation}
      - {name: icap_kw, data_type: double, description: The sum of its members' ICAP}
      - {name: ucap_kw, data_type: double, description: The sum of its members' UCAP; null if any is}
      - {name: offer_mw, data_type: double, description: UCAP rounded to 0.001 kW and then down to 100 kW}
      - {name: rip, data_type: varchar, description: The Responsible Interface Party}
      - {name: zone, data_type: varchar, description: "The load zone, A to K"}
      - {name: locality, data_type: varchar, description: "ROS, GHI, NYC or LI"}
      - {name: resources, data_type: bigint, description: Accepted members}
      - {name: acl_kw, data_type: double, description: The sum of its members' ACLs}
      - {name: declared_kw, data_type: double, description: The sum of its members' declared values}
      - {name: spot_only_ucap_kw, data_type: double, description: The part that may be sold in the spot auction only}
      - {name: strike_price_usd_per_mwh, data_type: double, description: Its minimum payment nomination}
      - {name: is_draft, data_type: boolean, description: Whether the month's enrollment is still open}
      - {name: capability_period, data_type: varchar, description: The capability period}

  - name: installed_capacity_equivalents
    description: >-
      One row for each sale, with the ICAP that stands behind it (ICAP Manual 4.12.2.2).
    config: {contract: {enforced: true}}
    columns:
      - {name: month, data_type: varchar, description: "The auction month, as 2021-08"}
      - {name: aggregation_id, data_type: varchar, description: The aggregation}
      - {name: auction, data_type: varchar, description: "strip, monthly, spot or bilateral"}
      - {name: ucap_sold_mw, data_type: double, description: UCAP sold}
      - {name: installed_capacity_equivalent_mw, data_type: double, description: UCAP sold over performance factor times accreditation factor}
      - {name: sale_id, data_type: varchar, description: "Tells apart several sales of one month and auction"}

  - name: offer_gaps
    description: >-
      One row for each month, aggregation and gap in an earlier period on which a computed factor of its members
      rests.
