# What the gate and the publisher leave in a build. The models that read these are dbt's second selection.
sources:
  - name: gate
    schema: inputs
    tables:
      - name: findings
        description: One row for each failure of a check.
        config: {meta: {dagster: {asset_key: [gate]}}}
        columns:
          - {name: code, data_type: varchar, description: The check}
          - {name: severity, data_type: varchar, description: hold or warning}
          - {name: subject, data_type: varchar, description: What it is about}
          - {name: capability_period, data_type: varchar, description: "{{ doc('capability_period') }}"}
          - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
          - {name: observed, data_type: varchar, description: The value that was seen}
          - {name: limit, data_type: varchar, description: What was expected}
          - {name: rule, data_type: varchar, description: Where the rule comes from}
          - {name: what_to_do, data_type: varchar, description: The remedy}
          - {name: detail, data_type: varchar, description: More about this case}
          - {name: aggregation_id, data_type: varchar, description: The aggregation. A hold with none is on every month}
          - {name: finding_id, data_type: varchar, description: What a waiver names}
          - {name: is_waivable, data_type: boolean, description: Whether a waiver can lift it}
          - {name: waived_by, data_type: varchar, description: Who waived it}
          - {name: waiver_reason, data_type: varchar, description: Why}
          - {name: is_holding, data_type: boolean, description: Whether it is a hold that nobody has waived}

  - name: published
    schema: inputs
    tables:
      - name: versions
        description: Each month's latest published version, and how it stands to this build's result.
        columns:
          - {name: month, data_type: varchar, description: "{{ doc('month') }}"}
          - {name: version, data_type: bigint, description: Its number}
          - {name: offer_mw, data_type: double, description: The sum of its offers}
          - {name: new_result_sha256, data_type: varchar, description: "This build's result, if that is another"}
          - {name: offers, data_type: "struct(aggregation_id varchar, offer_mw double)[]", description: "Its offers, if so"}

  - name: filings
    schema: inputs
    tables:
      - name: changed_filings
        description: Each filing that was written, and that this build would write differently.
        columns:
          - {name: kind, data_type: varchar, description: The kind of filing}
          - {name: subject, data_type: varchar, description: "Its month, capability period or event"}
          - {name: rip, data_type: varchar, description: "{{ doc('rip') }}"}
          - {name: milestone, data_type: varchar, description: The deadline that it is for}
          - {name: written_at, data_type: timestamptz, description: When it was written}
          - {name: resource_ids, data_type: "varchar[]", description: The resources whose rows differ}
