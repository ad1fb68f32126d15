ucap:
  target: build
  outputs:
    build:
      type: duckdb
      path: warehouse.duckdb  # dbt runs in the build's folder
      threads: 2
      settings:
        TimeZone: America/New_York
        dynamic_or_filter_threshold: 5000  # so that a join on this many hours still skips the others' row groups
        memory_limit: "{{ var('memory', '') or env_var('UCAP_BUILD_MEMORY', '') or '1500MB' }}"  # then it works on disk
        autoinstall_known_extensions: false
        autoload_known_extensions: false
