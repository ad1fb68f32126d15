name: offer_quality
meta:
  asset: aggregation_ucap
  subject: aggregation_id
  month: month
  capability_period: capability_period
  aggregation_id: aggregation_id
expectations:
  - type: expect_column_pair_values_to_be_equal
    kwargs: {column_A: resources, column_B: accepted_scrs}
    description: Each accepted SCR is in exactly one offer
    meta:
      code: members_do_not_reconcile
      effect: hold_all
      rule: Totals must reconcile
      what_to_do: Report this as a bug.
  - type: expect_column_values_to_be_between
    kwargs: {column: unreconciled_kw, max_value: 0.001}
    description: An aggregation's UCAP is the sum of its members'
    meta:
      code: ucap_does_not_reconcile
      effect: hold_all
      where: ucap_kw is not null
      rule: Totals must reconcile
      what_to_do: Report this as a bug.
  - type: expect_column_values_to_be_between
    kwargs: {column: offer_mw, min_value: 0}
    description: Every offer could be computed
    meta:
      code: offer_missing
      effect: hold
      is_last_resort: true
      rule: ICAP Manual 4.12.2
      what_to_do: "Run `ucap explain --draft` for this aggregation and month to see which figure is missing, and supply that figure."
  - type: expect_column_values_to_be_between
    kwargs: {column: strike_price_usd_per_mwh, min_value: 0}
    description: Every aggregation has a strike price
    meta:
      code: strike_price_missing
      effect: hold
      waiver: month
      rule: ICAP Manual 4.12.3
      what_to_do: Add the aggregation's strike price to inbox/strike_prices/ before aggregation management closes.
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: strike_price_max_usd_per_mwh, column_B: strike_price_usd_per_mwh, or_equal: true}
    description: No strike price is above $500/MWh
    meta:
      code: strike_price_too_high
      effect: hold
      waiver: month
      observed: strike_price_usd_per_mwh
      where: strike_price_usd_per_mwh is not null
      rule: ICAP Manual 4.12.3
      what_to_do: Lower the price in inbox/strike_prices/ before aggregation management closes.
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: offer_swing_fraction, column_B: swing_fraction, or_equal: true}
    description: UCAP is within 25% of the month before
    meta:
      code: offer_swing
      effect: warn
      observed: swing_fraction
      where: month_before_ucap_kw is not null and ucap_kw is not null
      detail: "concat('It was ', round(month_before_ucap_kw, 1), ' kW and is ', round(ucap_kw, 1), ' kW')"
      rule: assumption
      what_to_do: Check that you meant the change in members, declared values or factors. If so, there is nothing to do.
  - type: expect_column_pair_values_a_to_be_greater_than_b
    kwargs: {column_A: offer_mw, column_B: smallest_offer_mw, or_equal: true}
    description: Every offer is at least 100 kW
    meta:
      code: offer_too_small
      effect: warn
      where: offer_mw is not null
      rule: ICAP Manual 4.12.2
      what_to_do: An offer under 100 kW cannot be sold. Move the aggregation's sites to another aggregation, in inbox/aggregation_moves/.
