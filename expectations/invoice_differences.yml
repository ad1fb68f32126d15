name: invoice_differences
meta: {asset: invoice_differences, subject: rip, month: month, detail: detail}
expectations:
  - type: expect_column_values_to_be_in_set
    kwargs: {column: outcome, value_set: [agrees]}
    description: Each line of NYISO's invoices agrees with our statement
    meta:
      code: invoice_differs
      effect: warn
      waiver: month
      where: outcome != 'unknown'
      observed: difference_usd
      limit_text: "0"
      rule: An invoiced month is compared line by line, both ways
      what_to_do: Check that all the month's invoices are in inbox/invoices/. `ucap export invoice_details` has the sites and events. Take the difference up with NYISO, or waive it to accept it.
  - type: expect_column_values_to_not_be_null
    kwargs: {column: difference_usd}
    description: Each line of NYISO's invoices can be compared
    meta:
      code: invoice_not_compared
      effect: warn
      rule: A missing amount is never $0
      what_to_do: Correct the refused row, or add what the statement lacks. `ucap reconcile` lists each line.
