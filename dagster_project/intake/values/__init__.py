"""One text to one value: a number, a time, a unit, a time zone."""
