"""Meter CSV in our own columns, read as a stream. Whatever is not proved ordinary is left to the general reader."""
