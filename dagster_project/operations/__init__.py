"""For the people on duty: status, the calendar file, alerts, the call order, and NYISO's public files."""
