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
    columns:
      - {name: name, data_type: varchar, description: "{{ doc('rule_name') }}"}
      - {name: locality, data_type: varchar, description: "{{ doc('rule_locality') }}"}
      - {name: value, data_type: double, description: The number}
      - {name: unit, data_type: varchar, description: Its unit}
      - {name: effective_from, data_type: date, description: The first day on which it is in force}
      - {name: effective_to, data_type: date, description: The last such day. Null if it still is}
      - {name: source, data_type: varchar, description: "The section that gives it, or the word assumption"}
      - {name: is_confirmed, data_type: boolean, description: "{{ doc('is_confirmed') }}"}
      - {name: about, data_type: varchar, description: What it means}

  - name: zones
    description: The eleven load zones, with NYISO's names for them and their capacity localities.
    columns:
      - {name: zone, data_type: varchar, description: "{{ doc('zone') }}"}
      - {name: nyiso_name, data_type: varchar, description: The zone's name in NYISO's files}
      - {name: locality, data_type: varchar, description: "{{ doc('locality') }}"}

  - name: finding_kinds
    description: How the to-do list shows each code of finding. A code with no row here is listed, and never as history.
    columns:
      - {name: code, data_type: varchar, description: The check}
      - {name: headline, data_type: varchar, description: "What is wrong, in a few words"}
      - {name: about, data_type: varchar, description: site if the subject can be a resource}
      - {name: item_per, data_type: varchar, description: "What makes an item: each subject, each gap, the code as a whole, each deadline of readiness, or none where another item says it"}
      - {name: matters_until, data_type: varchar, description: "When it becomes history: once its month is certified (enrollment and management, named for the deadline to meet), at the response deadline, at verification (period is due by the period's end), once no factor rests on its period (factors), or never (always)"}
      - {name: assumes, data_type: varchar, description: What an offer with this finding takes for granted}

  - name: duty_kinds
    description: Each kind of duty, with the words in which the to-do list shows it.
    columns:
      - {name: kind, data_type: varchar, description: "Its name in `ucap sent` and `ucap missed`"}
      - {name: title, data_type: varchar, description: "What is owed, to stand before the subject"}
      - {name: has_filing, data_type: boolean, description: "Whether `ucap filing` writes it"}
      - {name: how, data_type: varchar, description: How to send it}
      - {name: capacity_is, data_type: varchar, description: What its capacity_usd stands for. Null if that is always 0}
