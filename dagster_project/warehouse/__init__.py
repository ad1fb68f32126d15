"""Builds: the store's rows and every dbt model, in one DuckDB file for one as-of time."""
