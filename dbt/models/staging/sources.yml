# The sources that are not input kinds. Those are in _inbox_sources.yml.
sources:
  - name: inbox
    schema: inputs
    tables:
      - name: meter_days
        description: The rows of meter, summed up by New York day.
        config: {meta: {dagster: {asset_key: [inbox, meter]}}}
        columns:
          - {name: source_id, data_type: varchar, description: "{{ doc('source_id') }}"}
          - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
          - {name: account_number, data_type: varchar, description: "{{ doc('account_number') }}"}
          - {name: channel, data_type: varchar, description: "{{ doc('channel') }}"}
          - {name: submitted_at, data_type: timestamptz, description: "{{ doc('submitted_at') }}"}
          - {name: day, data_type: date, description: The date in New York}
          - {name: hour, data_type: timestamptz, description: "When the day begins, or the part of it from a new version's first hour"}
          - {name: hours, data_type: bigint, description: How many hours have a reading}
          - {name: highest_kw, data_type: double, description: The highest of them}

  - name: store
    description: The store's ledger, which records what was taken in and decided.
    schema: inputs
    tables:
      - name: files
        description: Every version of every file taken in, with its SHA-256 and arrival.
        columns:
          - {name: name, data_type: varchar, description: "{{ doc('file_name') }}"}
          - {name: kind, data_type: varchar, description: "{{ doc('file_kind') }}"}
          - {name: sha256, data_type: varchar, description: "{{ doc('file_sha256') }}"}
          - {name: source_id, data_type: varchar, description: "{{ doc('source_id') }}"}
          - {name: status, data_type: varchar, description: "loaded, refused, or removed for a refusal that ended by itself"}
          - {name: problem, data_type: varchar, description: "{{ doc('problem') }}"}
          - {name: file_no, data_type: bigint, description: "{{ doc('file_no') }}"}
          - {name: rows_read, data_type: bigint, description: "{{ doc('rows_read') }}"}
          - {name: rows_loaded, data_type: bigint, description: How many rows were used}
          - {name: rows_set_aside, data_type: bigint, description: "How many were not, such as those with no reading"}
          - {name: rows_stored, data_type: bigint, description: "{{ doc('rows_stored') }}"}
          - {name: notes, data_type: "varchar[]", description: "{{ doc('notes') }}"}
          - {name: feeds_ucap, data_type: boolean, description: "{{ doc('feeds_ucap') }}"}
          - {name: arrived_at, data_type: timestamptz, description: "{{ doc('arrived_at') }}"}
          - {name: replaced_at, data_type: timestamptz, description: "{{ doc('replaced_at') }}"}
          - {name: change, data_type: varchar, description: "{{ doc('change') }}"}
          - {name: waiver_id, data_type: varchar, description: "For a version that would remove too much, the waiver that lets it in"}

      - name: file_spans
        description: When the hours of each version were replaced. A new download keeps the hours before its first.
        config: {meta: {dagster: {asset_key: [store, files]}}}
        columns:
          - {name: file_no, data_type: bigint, description: "{{ doc('file_no') }}"}
          - {name: from_hour, data_type: timestamptz, description: The first hour of the span}
          - {name: before_hour, data_type: timestamptz, description: The hour after its last}
          - {name: replaced_at, data_type: timestamptz, description: "{{ doc('replaced_at') }}"}

      - name: refused_rows
        description: Each fault of each refused row, with what could be read of the row.
        config: {meta: {dagster: {asset_key: [store, files]}}}
        columns:
          - {name: source_id, data_type: varchar, description: "{{ doc('source_id') }}"}
          - {name: sheet, data_type: varchar, description: "{{ doc('sheet') }}"}
          - {name: line, data_type: bigint, description: "{{ doc('line') }}"}
          - {name: kind, data_type: varchar, description: "The input kind of the row"}
          - {name: problem, data_type: varchar, description: "Where the fault is, and what is wrong"}
          - {name: resource_id, data_type: varchar, description: "The resource, if it can be read"}
          - {name: account_number, data_type: varchar, description: "The utility account, likewise"}
          - {name: aggregation_id, data_type: varchar, description: "The aggregation, likewise"}
          - {name: rip, data_type: varchar, description: "The RIP, likewise"}
          - {name: program, data_type: varchar, description: "The program, likewise"}
          - {name: transmission_owner, data_type: varchar, description: "The transmission owner, likewise"}
          - {name: voltage_level, data_type: varchar, description: "The voltage level, likewise"}
          - {name: event_id, data_type: varchar, description: "The call, likewise"}
          - {name: zones, data_type: "varchar[]", description: "The zones, likewise"}
          - {name: first_day, data_type: date, description: "The day that the row is of, or the first of its month or period"}
          - {name: hour, data_type: timestamptz, description: "Its hour, for an hourly kind"}
          - {name: submitted_at, data_type: timestamptz, description: "{{ doc('submitted_at') }}"}
          - {name: is_garbled, data_type: boolean, description: "Whether its cells may be in the wrong columns"}
          - {name: is_submitted_at_unreadable, data_type: boolean, description: "Whether it has a submitted_at that cannot be read. Null if it was stored before intake recorded this"}

      - name: rows
        description: The key and the values of each row of every kind but meter and the market's, as hashes.
        config: {meta: {dagster: {asset_key: [store, files]}}}
        columns:
          - {name: kind, data_type: varchar, description: "{{ doc('file_kind') }}"}
          - {name: source_id, data_type: varchar, description: "{{ doc('source_id') }}"}
          - {name: sheet, data_type: varchar, description: "{{ doc('sheet') }}"}
          - {name: line, data_type: bigint, description: "{{ doc('line') }}"}
          - {name: submitted_at, data_type: timestamptz, description: "{{ doc('submitted_at') }}"}
          - {name: row_key, data_type: ubigint, description: A hash of the columns that identify the row}
          - {name: row_values, data_type: ubigint, description: A hash of its other columns}
          - {name: resource_id, data_type: varchar, description: "{{ doc('resource_id') }}"}
          - {name: account_number, data_type: varchar, description: "{{ doc('account_number') }}"}
          - {name: aggregation_id, data_type: varchar, description: "{{ doc('aggregation_id') }}"}
          - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
          - {name: hour, data_type: timestamptz, description: "{{ doc('hour') }}"}
          - {name: event_id, data_type: varchar, description: "{{ doc('event_id') }}"}

      - name: decisions
        description: Approvals, denials, waivers, withdrawals, restatements, and what became of duties.
        columns: &decision_columns
          - {name: decision_no, data_type: bigint, description: "{{ doc('decision_no') }}"}
          - {name: action, data_type: varchar, description: "{{ doc('action') }}"}
          - {name: subject, data_type: varchar, description: "{{ doc('decision_subject') }}"}
          - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
          - {name: seen, data_type: varchar, description: "{{ doc('seen') }}"}
          - {name: decided_by, data_type: varchar, description: "{{ doc('decided_by') }}"}
          - {name: reason, data_type: varchar, description: "{{ doc('decision_reason') }}"}
          - {name: submitted_at, data_type: timestamptz, description: "When it was decided, if that was stated"}
          - {name: arrived_at, data_type: timestamptz, description: "{{ doc('arrived_at') }}"}
          - {name: replaced_at, data_type: timestamptz, description: "Always null, because a decision is never replaced"}
          - {name: duty, data_type: varchar, description: "For sent and missed, the kind of duty"}
          - {name: rip, data_type: varchar, description: "For sent and missed, the RIP that owed it"}
          - {name: receipt, data_type: varchar, description: "For sent, DRIS's receipt"}

      - name: later_decisions
        description: The duties that were recorded as sent or missed after this build began.
        config: {meta: {dagster: {asset_key: [store, decisions]}}}
        columns: *decision_columns

      - name: closed_lines
        description: The rows of payout_lines that `ucap close` has recorded, also since this build began.
        config: {meta: {dagster: {asset_key: [store, decisions]}}}
        columns:
          - {name: month, data_type: "varchar", description: "The month of the payout"}
          - {name: rip, data_type: "varchar", description: "{{ doc('rip') }}"}
          - {name: customer_id, data_type: "varchar", description: "Who is paid"}
          - {name: resource_id, data_type: "varchar", description: "{{ doc('resource_id') }}"}
          - {name: for_month, data_type: "varchar", description: "The month in which it was earned. An earlier one makes the row an adjustment"}
          - {name: capacity_usd, data_type: "decimal(18,2)", description: "The customer's capacity, or the change in it"}
          - {name: energy_usd, data_type: "decimal(18,2)", description: "The customer's energy payments, or the change in them"}
          - {name: charge_usd, data_type: "decimal(18,2)", description: "The customer's charges as a negative amount, or the change in them"}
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
          - {name: close_no, data_type: "bigint", description: "The place of its close among the home's closes"}
          - {name: closed_by, data_type: "varchar", description: "Who closed it"}
          - {name: closed_at, data_type: "timestamptz", description: "When"}

      - name: written_filings
        description: Each filing that `ucap filing --output` has saved.
        config: {meta: {dagster: {asset_key: [store, filings]}}}
        columns:
          - {name: kind, data_type: varchar, description: The kind of filing}
          - {name: subject, data_type: varchar, description: "Its month, capability period or event"}
          - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
          - {name: written_at, data_type: timestamptz, description: When it was written}
