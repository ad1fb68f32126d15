"""Advice: what each resource should declare, and which moves between aggregations raise the total offer."""
