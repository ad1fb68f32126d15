models:
  - name: applied_factors
    description: >-
      One row for each month and accepted SCR: the aggregation's factor if it has history, else its RIP's, else the
      program's, else 1.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.6, "Training: UCAP"]
            says: A new resource takes its RIP's factor, and that of a new RIP the program's
            macro: factors_applied

  - name: resource_ucap
    description: >-
      One row for each month and accepted SCR (ICAP Manual 4.12.2.1). Nothing is rounded.
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [ICAP Manual 4.12.2.1, "Training: UCAP"]
            says: >-
              UCAP is the declared value times one plus the transmission loss factor, times the performance and duration
              adjustment factors
    data_tests:
      - unique_key: {arguments: {columns: [month, resource_id]}}
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - name: resource_id
        data_type: varchar
        description: "{{ doc('resource_id') }}"
        data_tests:
          - relationships: {arguments: {to: ref('acl'), field: resource_id}}
      - name: aggregation_id
        data_type: varchar
        description: "{{ doc('aggregation_id') }}"
        data_tests:
          - not_null
          - relationships: {arguments: {to: ref('aggregation_ucap'), field: aggregation_id}}
      - {name: icap_kw, data_type: double, description: "{{ doc('icap_kw') }}"}
      - {name: factor, data_type: double, description: The performance factor applied}
      - {name: ucap_kw, data_type: double, description: "{{ doc('ucap_kw') }}"}
      - {name: declared_kw, data_type: double, description: "{{ doc('declared_kw') }}"}
      - {name: loss_factor, data_type: double, description: The transmission loss factor in force on the month's first day}
      - {name: accreditation_factor, data_type: double, description: The locality's duration adjustment or Capacity Accreditation Factor}
      - name: factor_basis
        data_type: varchar
        description: "aggregation, rip, program or none"
        data_tests:
          - accepted_values: {arguments: {values: [aggregation, rip, program, none]}}
      - {name: is_factor_posted, data_type: boolean, description: Whether NYISO posted the factor}
      - {name: spot_only, data_type: boolean, description: Whether it may be sold in the spot auction only}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: zone, data_type: varchar, description: "{{ doc('zone') }}"}
      - {name: locality, data_type: varchar, description: "{{ doc('locality') }}"}
      - {name: transmission_owner, data_type: varchar, description: "The utility whose wires serve the resource. With the voltage level, it decides the loss factor"}
      - {name: voltage_level, data_type: varchar, description: The voltage at which the resource is served}
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}"}
      - {name: loss_factor_source, data_type: varchar, description: "The file, line and hash of the loss factor"}
      - {name: accreditation_source, data_type: varchar, description: Where the accreditation factor comes from}

  - name: strike_prices
    description: >-
      One row for each month and aggregation with a strike price in force when aggregation management closed.
    config:
      meta:
        rules:
          - sections: [ICAP Manual 4.12.3]
            says: Each aggregation has a minimum payment nomination (strike price) for the month
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: strike_price_usd_per_mwh, data_type: double, description: "{{ doc('strike_price_usd_per_mwh') }}"}
      - {name: source, data_type: varchar, description: "{{ doc('source') }}"}

  - name: aggregation_ucap
    description: >-
      One row for each month and aggregation with an accepted SCR, before the gate. Only published/ says what passed
      it.
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [ICAP Manual 4.12.2, ICAP Manual 4.12.2.1.4]
            says: An aggregation's UCAP is the sum of its members', offered in whole steps of 100 kW, rounded down
          - sections: [MST 5.12.11.1.4]
            says: An aggregation has an ACL each month, taken here as the sum of its members'
    data_tests:
      - unique_key: {arguments: {columns: [month, aggregation_id]}}
    columns:
      - name: month
        data_type: varchar
        description: "{{ doc('month') }}"
        data_tests:
          - relationships: {arguments: {to: ref('auction_months'), field: month}}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: icap_kw, data_type: double, description: "{{ doc('icap_kw') }}. Summed over its members"}
      - {name: ucap_kw, data_type: double, description: "{{ doc('ucap_kw') }}. Summed over its members, and null if any is unknown"}
      - {name: offer_mw, data_type: double, description: UCAP rounded to 0.001 kW and then down to 100 kW}
      - name: rip
        data_type: varchar
        description: "{{ doc('rip') }}"
        data_tests:
          - not_null
      - name: zone
        data_type: varchar
        description: "{{ doc('zone') }}"
        data_tests:
          - not_null
      - name: locality
        data_type: varchar
        description: "{{ doc('locality') }}"
        data_tests:
          - not_null
      - {name: resources, data_type: bigint, description: Accepted members}
      - {name: acl_kw, data_type: double, description: "{{ doc('acl_kw') }}. Summed over its members"}
      - {name: declared_kw, data_type: double, description: "{{ doc('declared_kw') }}. Summed over its members"}
      - {name: spot_only_ucap_kw, data_type: double, description: The part that may be sold in the spot auction only}
      - {name: strike_price_usd_per_mwh, data_type: double, description: "{{ doc('strike_price_usd_per_mwh') }}"}
      - name: is_draft
        data_type: boolean
        description: Whether the month's enrollment is still open
        data_tests:
          - not_null
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}"}

  - name: installed_capacity_equivalents
    description: >-
      One row for each sale, with the ICAP that stands behind it (ICAP Manual 4.12.2.2).
    config:
      contract: {enforced: true}
      meta:
        rules:
          - sections: [ICAP Manual 4.12.2.2]
            says: The Installed Capacity Equivalent (ICE) of the UCAP sold
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: auction, data_type: varchar, description: "{{ doc('auction') }}"}
      - {name: ucap_sold_mw, data_type: double, description: UCAP sold}
      - {name: installed_capacity_equivalent_mw, data_type: double, description: UCAP sold over performance factor times accreditation factor}
      - {name: sale_id, data_type: varchar, description: "{{ doc('sale_id') }}"}

  - name: offer_gaps
    description: >-
      One row for each month, aggregation and gap in an earlier period on which a computed factor of its members
      rests.
    columns:
      - {name: month, data_type: varchar, description: "{{ doc('month') }}. That of the offer"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}"}
      - {name: factor_basis, data_type: varchar, description: "Whose factor the gap reaches: aggregation, rip or program"}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}. The one with the gap, which may be in another aggregation"}
      - {name: finding_id, data_type: varchar, description: "What to pass to `ucap waive`. Null if the gap cannot be waived"}
      - {name: cause, data_type: varchar, description: What is missing}
      - {name: remedy, data_type: varchar, description: How to supply it}
      - {name: is_waived, data_type: boolean, description: Whether the gap has been waived}
