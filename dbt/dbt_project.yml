name: ucap
version: "1.0.0"
profile: ucap

flags:
  send_anonymous_usage_stats: false

models:
  ucap:
    +materialized: table
    staging:
      +materialized: view
    # Views, so that a run does not compute what only a command asks for.
    advice:
      +materialized: view
    records:
      +materialized: view
    customers:
      +materialized: view
    filings:
      +materialized: view

# A failed test does not stop the build: the gate reads the results, holds every month and says why.
data_tests:
  ucap:
    +severity: warn
