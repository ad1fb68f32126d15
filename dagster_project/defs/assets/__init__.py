"""The assets and their checks, by stage."""
