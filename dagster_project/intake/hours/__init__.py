"""Stamps to instants, and readings to whole hours."""
