"""A made-up portfolio, dated around any moment, for `ucap demo`."""
