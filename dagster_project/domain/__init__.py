"""Capability periods, business days and the ICAP/DRIS milestones, as pure functions."""
