"""Bytes to text cells. Nothing here knows what a column means."""
