"""The append-only store: every file taken in, its rows, the ledger, and what was published."""
