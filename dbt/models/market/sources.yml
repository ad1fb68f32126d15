sources:
  - name: published
    schema: inputs
    tables:
      - name: published_offers
        description: The offers of each month's latest published version.
        columns:
          - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
          - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
          - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
          - {name: zone, data_type: varchar, description: "{{ doc('zone') }}"}
          - {name: source, data_type: varchar, description: The published ucap.csv that has the offer}
          - {name: icap_kw, data_type: double, description: "{{ doc('icap_kw') }}. Summed over its members"}
          - {name: ucap_kw, data_type: double, description: "{{ doc('ucap_kw') }}. Summed over its members"}
          - {name: spot_only_ucap_kw, data_type: double, description: The part that may be sold in the spot auction only}
          - {name: offer_mw, data_type: double, description: The published offer}
