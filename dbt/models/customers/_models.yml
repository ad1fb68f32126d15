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
      - {name: kw, data_type: "double", description: "The resource's part of the kW that were sold, or that are charged for"}
      - {name: price_usd_per_kw_month, data_type: "double", description: "The sale's price, or the spot price on which a charge rests"}
      - {name: reason, data_type: "varchar", description: "For a charge, why and at what price, in a sentence that names no other customer"}

  - name: customer_statements
    description: >-
      One row for each month and resource, with what it earned and was charged, and its customer's share of each.
    columns:
      - {name: month, data_type: "varchar", description: "The month"}
      - {name: rip, data_type: "varchar", description: "{{ doc('rip') }}"}
      - {name: resource_id, data_type: "varchar", description: "The resource. Blank for the amounts of an aggregation that has no member"}
      - {name: capacity_usd, data_type: "decimal(18,2)", description: "The resource's capacity revenue"}
      - {name: capacity_share, data_type: "double", description: "From customer_terms. Blank if there are none, or a row of them is refused"}
      - {name: customer_capacity_usd, data_type: "decimal(18,2)", description: "The amount times the share, or sold_kw times the fixed rate; times own_factor if there is one"}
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
      - {name: customer_id, data_type: "varchar", description: "Who is paid"}
      - {name: sold_kw, data_type: "double", description: "The site's part of the kW that were sold. With a fixed rate, at most its UCAP"}
      - {name: price_usd_per_kw_month, data_type: "double", description: "The average price of those sales. Blank with a fixed rate"}
      - {name: fixed_usd_per_kw_month, data_type: "double", description: "The fixed rate, if the terms have one"}
      - {name: own_factor, data_type: "double", description: "The site's own performance in the period, if the terms scale capacity by it"}
      - {name: is_estimate, data_type: "boolean", description: "Whether capacity is scaled, and the period's last response deadline is still ahead"}
      - {name: is_in_doubt, data_type: "boolean", description: "Whether it lacks terms, or rests on a refused row or a simulated sale, so that none of it can be paid"}
      - {name: charged_because, data_type: "varchar", description: "A sentence for each charge of which the customer bears a part"}

  - name: payout_lines
    description: >-
      One row for each payout, site and month for which it pays: the payout's own month, or a closed one that has
      changed since.
    columns:
      - {name: month, data_type: "varchar", description: "The month of the payout"}
      - {name: rip, data_type: "varchar", description: "{{ doc('rip') }}"}
      - {name: customer_id, data_type: "varchar", description: "Who is paid"}
      - {name: resource_id, data_type: "varchar", description: "{{ doc('resource_id') }}"}
      - {name: for_month, data_type: "varchar", description: "The month in which it was earned. An earlier one makes the row an adjustment"}
      - {name: capacity_usd, data_type: "decimal(18,2)", description: "The customer's capacity, or the change in it"}
      - {name: energy_usd, data_type: "decimal(18,2)", description: "The customer's energy payments, or the change in them"}
      - {name: charge_usd, data_type: "decimal(18,2)", description: "The customer's charges as a negative amount, or the change in them"}
      - {name: amount_usd, data_type: "decimal(18,2)", description: "The sum of the three"}
      - {name: holdback_usd, data_type: "decimal(18,2)", description: "What is held back against exposure. Negative if it is released"}
      - {name: cause, data_type: "varchar", description: "For an adjustment, what changed"}
      - {name: sold_kw, data_type: "double", description: "The site's part of the kW that were sold. With a fixed rate, at most its UCAP"}
      - {name: price_usd_per_kw_month, data_type: "double", description: "The average price of those sales. Blank with a fixed rate"}
      - {name: capacity_share, data_type: "double", description: "From the terms"}
      - {name: fixed_usd_per_kw_month, data_type: "double", description: "The fixed rate, if the terms have one"}
      - {name: own_factor, data_type: "double", description: "The site's own performance in the period, if the terms scale capacity by it"}
      - {name: energy_share, data_type: "double", description: "From the terms"}
      - {name: charge_share, data_type: "double", description: "From the terms"}
      - {name: is_estimate, data_type: "boolean", description: "Whether capacity is scaled, and the period's last response deadline is still ahead"}
      - {name: charged_because, data_type: "varchar", description: "A sentence for each charge of which the customer bears a part"}
      - {name: unknown_because, data_type: "varchar", description: "Why an amount is blank"}
      - {name: is_closed, data_type: "boolean", description: "Whether the month is closed, so that the row never changes"}
      - {name: close_no, data_type: "bigint", description: "The place of its close among the home's closes"}
      - {name: closed_by, data_type: "varchar", description: "Who closed it"}
      - {name: closed_at, data_type: "timestamptz", description: "When"}

  - name: payouts
    description: >-
      One row for each month, RIP and customer, with what is to be paid. A closed month's rows never change.
    columns:
      - {name: month, data_type: "varchar", description: "The month of the payout"}
      - {name: rip, data_type: "varchar", description: "{{ doc('rip') }}"}
      - {name: customer_id, data_type: "varchar", description: "Who is paid"}
      - {name: earned_usd, data_type: "decimal(18,2)", description: "What the customer's sites earned in this month, less charges"}
      - {name: adjustment_usd, data_type: "decimal(18,2)", description: "What earlier closed months come to now, less all that was closed for them"}
      - {name: holdback_usd, data_type: "decimal(18,2)", description: "The change in what is held back: positive if more is held, negative if some is released"}
      - {name: payable_usd, data_type: "decimal(18,2)", description: "Earned, plus adjustments, less holdback_usd"}
      - {name: is_closed, data_type: "boolean", description: "Whether `ucap close` has recorded it"}
      - {name: held_usd, data_type: "decimal(18,2)", description: "All that is held back from the customer once this month is closed"}
      - {name: is_estimate, data_type: "boolean", description: "Whether capacity is scaled, and the period's last response deadline is still ahead"}
      - {name: unknown_because, data_type: "varchar", description: "Why an amount is blank"}
