"""The definitions on Celery. Nothing imports this package unless a cluster is asked for."""
