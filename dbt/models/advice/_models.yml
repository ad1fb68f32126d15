models:
  - name: delivery_record
    description: >-
      One row for each month, SCR and earlier test or event of the same season, with what the site delivered in it.
    columns:
      - {name: month, data_type: varchar, description: The month that is advised on}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}
      - {name: kind, data_type: varchar, description: "event, test_1 or test_2"}
      - {name: first_hour, data_type: timestamptz, description: The first counted hour}
      - {name: delivered_kw, data_type: double, description: The mean reduction in the counted hours. Blank if one is unknown}
      - {name: best_hour_kw, data_type: double, description: The highest reduction in any hour of the call}
      - {name: hourly_kw, data_type: "double[]", description: "Each counted hour's reduction, at most what it would be on the month's Net ACL"}

  - name: declared_values
    description: >-
      One row for each month and SCR, with the declared value that its own record supports.
    columns:
      - {name: month, data_type: varchar, description: The month that is advised on}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
      - {name: zone, data_type: varchar, description: "{{ doc('zone') }}"}
      - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
      - {name: declared_kw, data_type: double, description: "{{ doc('declared_kw') }}"}
      - {name: advised_kw, data_type: double, description: The value that would have earned most over its record. Blank with no record}
      - {name: change_kw, data_type: double, description: Advised less declared}
      - {name: advised_generation_kw, data_type: double, description: The part to subscribe as generation. The rest is load}
      - {name: record, data_type: varchar, description: "none; little, with under three calls or no event; or enough"}
      - {name: calls, data_type: bigint, description: The tests and events on which the advice rests}
      - {name: unknown_calls, data_type: bigint, description: Those left out for want of a reading or an ACL}
      - {name: most_delivered_kw, data_type: double, description: Its best call. The advice is never higher}
      - {name: limit_kw, data_type: double, description: The most that the enrollment rules allow}
      - {name: limit_basis, data_type: varchar, description: "Net ACL, nameplate or incremental ACL"}
      - {name: note, data_type: varchar, description: What to know before acting on it}

  - name: declared_value_seasons
    description: >-
      One row for each month, SCR, kind of season and value, with what the site would earn and lose in a month if it
      stood alone.
    columns:
      - {name: month, data_type: varchar, description: The month that is advised on}
      - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
      - {name: season, data_type: varchar, description: "good, usual or bad: every call goes like its best, middle or worst"}
      - {name: basis, data_type: varchar, description: "Which value is priced: today or advised"}
      - {name: event_id, data_type: varchar, description: The call that stands for the season}
      - {name: delivered_kw, data_type: double, description: What it delivered in that call}
      - {name: declared_kw, data_type: double, description: The value that is priced}
      - {name: next_factor, data_type: double, description: The performance factor that such a season earns}
      - {name: forgone_ucap_kw, data_type: double, description: "UCAP that it delivers and may declare, but does not"}
      - {name: shortfall_ucap_kw, data_type: double, description: UCAP that its best hour does not cover}
      - {name: factor_loss_ucap_kw, data_type: double, description: UCAP that next_factor takes off the same value next year}
      - {name: price_usd_per_kw_month, data_type: double, description: "The month's spot price, else the latest"}
      - {name: revenue_usd, data_type: "decimal(18,2)", description: All its UCAP at that price}
      - {name: forgone_usd, data_type: "decimal(18,2)", description: The revenue missed because the value is too low}
      - {name: shortfall_usd, data_type: "decimal(18,2)", description: The deficiency charge because it is too high}
      - {name: factor_loss_usd, data_type: "decimal(18,2)", description: Next year's revenue lost because it is too high}
      - {name: net_usd, data_type: "decimal(18,2)", description: Revenue less the charge and the factor's loss}
