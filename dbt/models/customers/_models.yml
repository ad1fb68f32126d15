models:
  - name: terms_in_force
    description: >-
      One row for each month, RIP and resource that has customer terms, also in months beyond the enrollments. While a
      row of them is refused, the shares and the rate are blank.
    columns:
      - {name: month, data_type: "varchar", description: "The month"}
      - {name: rip, data_type: "varchar", description: "{{ doc('rip') }}"}
      - {name: resource_id, data_type: "varchar", description: "{{ doc('resource_id') }}"}
      - {name: customer_id, data_type: "varchar", description: "Who is paid: the terms' customer_id, or else the resource_id"}
      - {name: capacity_share, data_type: "double", description: "The customer's share of capacity revenue. Blank with a fixed rate"}
      - {name: fixed_usd_per_kw_month, data_type: "double", description: "The customer's rate on the UCAP that was sold. Blank with a share"}
      - {name: energy_share, data_type: "double", description: "The customer's share of energy and guarantee payments"}
      - {name: charge_share, data_type: "double", description: "The customer's share of charges"}
      - {name: scales_with_performance, data_type: "boolean", description: "Whether capacity is multiplied by the site's own performance"}
      - {name: source, data_type: "varchar", description: "The file and line of the terms"}

  - name: customer_lines
    description: >-
      One row for each line of a RIP's statement and each resource that has a part in it. The parts add up to the line,
      to the cent.
    columns:
      - {name: month, data_type: "varchar", description: "The month"}
      - {name: rip, data_type: "varchar", description: "{{ doc('rip') }}"}
      - {name: resource_id, data_type: "varchar", description: "The resource. Blank for the amounts of an aggregation that has no member"}
      - {name: line, data_type: "varchar", description: "As in statement_lines"}
      - {name: subject, data_type: "varchar", description: "The aggregation, zone or resource that the line is for"}
      - {name: about, data_type: "varchar", description: "The sale, event or kind of charge"}
      - {name: amount_usd, data_type: "decimal(18,2)", description: "The resource's part. Blank if the line or any member's UCAP is unknown"}
      - {name: is_in_total, data_type: "boolean", description: "False for an exposure"}
      - {name: part_of_line, data_type: "double", description: "The resource's part, from 0 to 1"}

  - name: customer_statements
    description: >-
      One row for each month and resource, with what it earned and was charged, and its customer's share of each.
    columns:
      - {name: month, data_type: "varchar", description: "The month"}
      - {name: rip, data_type: "varchar", description: "{{ doc('rip') }}"}
      - {name: resource_id, data_type: "varchar", description: "The resource. Blank for the amounts of an aggregation that has no member"}
      - {name: capacity_usd, data_type: "decimal(18,2)", description: "The resource's capacity revenue"}
      - {name: capacity_share, data_type: "double", description: "From customer_terms. Blank if there are none, or a row of them is refused"}
      - {name: customer_capacity_usd, data_type: "decimal(18,2)", description: "The amount times the share"}
      - {name: energy_usd, data_type: "decimal(18,2)", description: "The resource's energy and guarantee payments, less those recovered"}
      - {name: energy_share, data_type: "double", description: "From customer_terms. Blank if there are none, or a row of them is refused"}
      - {name: customer_energy_usd, data_type: "decimal(18,2)", description: "The amount times the share"}
      - {name: charge_usd, data_type: "decimal(18,2)", description: "The resource's deficiency charges, as a negative amount"}
      - {name: charge_share, data_type: "double", description: "From customer_terms. Blank if there are none, or a row of them is refused"}
      - {name: customer_charge_usd, data_type: "decimal(18,2)", description: "The amount times the share"}
      - {name: exposure_usd, data_type: "decimal(18,2)", description: "What may yet be charged, and is in no total"}
      - {name: customer_exposure_usd, data_type: "decimal(18,2)", description: "The exposure times the share of charges"}
      - {name: customer_total_usd, data_type: "decimal(18,2)", description: "What the customer is owed"}
      - {name: is_complete, data_type: "boolean", description: "Whether nothing that it rests on is unknown"}
      - {name: incomplete_because, data_type: "varchar", description: "What is unknown, in words that name no other customer"}
