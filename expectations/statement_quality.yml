name: statement_quality
meta: {asset: statements, subject: subject, month: month, detail: "concat(rip, ', ', about)", effect: incomplete}
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: missing, max_value: 0}
    description: Every paid hour has a reading
    meta:
      code: paid_reading_missing
      where: need = 'reading'
      rule: ICAP Manual 4.12.8
      what_to_do: Add the hour to inbox/responses/ or inbox/meter/ before the response deadline. Until then the payment is blank, and after that the hour is paid $0.
  - type: expect_column_values_to_be_between
    kwargs: {column: missing, max_value: 0}
    description: Every paid hour with a reduction has an LBMP
    meta:
      code: lbmp_missing
      where: need = 'lbmp'
      rule: ICAP Manual 4.12.8
      what_to_do: Add the zone's real-time prices for the event to inbox/lbmp/.
  - type: expect_column_values_to_be_between
    kwargs: {column: missing, max_value: 0}
    description: Every sale and shortfall has a price
    meta:
      code: auction_price_missing
      where: need in ('capacity price', 'spot price')
      rule: SCR training 2022
      what_to_do: Add the month's clearing prices to inbox/auction_prices/. A bilateral sale needs a price on its own row.
  - type: expect_column_values_to_be_between
    kwargs: {column: missing, max_value: 0}
    description: Every guarantee has a strike price
    meta:
      code: guarantee_strike_missing
      where: need = 'strike price'
      rule: ICAP Manual 4.12.8
      what_to_do: Add the strike price that NYISO had to inbox/strike_prices/, with its submitted_at.
  - type: expect_column_values_to_be_between
    kwargs: {column: missing, max_value: 0}
    description: Every auctioned month has its sales
    meta:
      code: sales_missing
      where: need = 'sales'
      rule: assumption
      what_to_do: Add the month's sales to inbox/sales/. If nothing was sold, give a row of 0 MW.
  - type: expect_column_values_to_be_between
    kwargs: {column: missing, max_value: 0}
    description: Every finished period has a test or event to judge its sales by
    meta:
      code: test_missing
      where: need = 'test'
      rule: ICAP Manual 4.12.4.6
      what_to_do: Add the period's tests to inbox/events/.
  - type: expect_column_values_to_be_between
    kwargs: {column: missing, max_value: 0}
    description: No amount rests on a simulated award or price
    meta:
      code: auction_result_simulated
      where: need = 'actual auction result'
      rule: A simulated auction is an estimate
      what_to_do: Add NYISO's results to inbox/sales/ and inbox/auction_prices/. They replace the simulated results.
  - type: expect_column_values_to_be_between
    kwargs: {column: missing, max_value: 0}
    description: No charge rests on an unknown figure
    meta:
      code: shortfall_unknown
      where: need = 'shortfall'
      rule: A figure that rests on an unknown one is unknown
      what_to_do: Supply the missing data that this finding's detail names, or waive the finding about that data. Until then the charge is blank.
  - type: expect_column_values_to_be_between
    kwargs: {column: missing, max_value: 0}
    description: No statement could rest on a refused row
    meta:
      code: statement_row_refused
      where: need = 'good row'
      rule: A figure that rests on an unknown one is unknown
      what_to_do: The total is blank. Correct the rows that `ucap export refused_rows` lists for the file.
