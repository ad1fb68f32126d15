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

# A failed test does not stop the build: the gate reads the results, holds every month and says why.
data_tests:
  ucap:
    +severity: warn
