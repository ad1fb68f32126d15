name: order_checks
meta: {asset: order_checks, subject: subject, month: month, detail: "concat(fault, '. ', source)", effect: warn}
expectations:
  - type: expect_column_values_to_be_null
    kwargs: {column: fault}
    description: Every offer is accepted for its auction
    meta:
      code: offer_rejected
      observed: fault is null
      limit_text: "true"
      where: kind = 'offer'
      rule: 2003 ICAP Manual 5.11 and 5.14
      what_to_do: The whole offer was left out. Correct it in inbox/market_offers/.
  - type: expect_column_values_to_be_null
    kwargs: {column: fault}
    description: Every bid is accepted for its auction
    meta:
      code: bid_rejected
      observed: fault is null
      limit_text: "true"
      where: kind = 'bid'
      rule: 2003 ICAP Manual 5.13
      what_to_do: The whole bid was left out. Correct it in inbox/market_bids/.
  - type: expect_column_values_to_be_null
    kwargs: {column: fault}
    description: Every certification and request for import rights can be counted
    meta:
      code: claim_not_counted
      observed: fault is null
      limit_text: "true"
      where: kind = 'claim'
      rule: 2003 ICAP Manual 3.4 and 4.9.2
      what_to_do: Correct the row, or add the supplier or its rights.
