"""The shapes in which utilities, NYISO and spreadsheets arrange readings, each put into our own columns."""
