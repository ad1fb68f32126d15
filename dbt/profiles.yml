ucap:
  target: build
  outputs:
    build:
      type: duckdb
      path: warehouse.duckdb  # dbt runs in the build's folder
      threads: 2
      settings:
        TimeZone: America/New_York
        autoinstall_known_extensions: false
        autoload_known_extensions: false
