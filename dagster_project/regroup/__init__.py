"""Advice for aggregation management: which moves raise the total offer."""
