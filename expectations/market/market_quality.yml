name: market_quality
meta: {asset: market_quality, subject: subject, month: month, detail: detail, effect: blocks_awards}
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: gap, min_value: 0, max_value: 0}
    description: Every row of the market's files belongs to something
    meta:
      code: market_row_unmatched
      effect: warn
      where: test = 'unmatched'
      rule: Nothing is left out in silence
      what_to_do: The rows were not used. Correct their id, or add what they need.
  - type: expect_column_values_to_be_between
    kwargs: {column: gap, min_value: 0, max_value: 0}
    description: In the strip and monthly auctions, what is sold is what is bought
    meta:
      code: awards_do_not_balance
      where: test = 'balance'
      rule: 2003 ICAP Manual 5.15.1
      what_to_do: Report this as a bug.
  - type: expect_column_values_to_be_between
    kwargs: {column: gap, min_value: 0, max_value: 0}
    description: The LSEs' shares add up to each requirement
    meta:
      code: lse_shares_incomplete
      effect: warn
      where: test = 'shares'
      rule: 2003 ICAP Manual 3.4
      what_to_do: Give every district and locality its customers in inbox/customers/.
  - type: expect_column_values_to_be_between
    kwargs: {column: gap, min_value: 0, max_value: 0}
    description: All the supply in a spot auction is known
    meta:
      code: auction_supply_unknown
      where: test = 'supply'
      rule: Unknown is not zero
      what_to_do: The auction was not cleared. Settle the period's supplier_not_rated and localities_overlap findings.
