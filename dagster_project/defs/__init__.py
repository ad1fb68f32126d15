"""Dagster's assets, checks and jobs. They are thin, and nothing outside this package imports dagster."""
