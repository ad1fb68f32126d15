"""Advice: which moves between aggregations raise the total offer."""
