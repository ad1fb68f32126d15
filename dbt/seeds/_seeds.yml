seeds:
  - name: rule_values
    description: >-
      Every number in the rules, with its unit, the dates on which it is in force, and its section or the word
      "assumption". Rows of the `parameters` input win over these.
    config:
      column_types:
        locality: varchar
        value: double
        effective_from: date
        effective_to: date
        is_confirmed: boolean

  - name: zones
    description: The eleven load zones, with NYISO's names for them and their capacity localities.
