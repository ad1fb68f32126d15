"""From the inbox to the store: which files are new, and what becomes of each."""
