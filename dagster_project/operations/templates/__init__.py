"""The workbooks that `ucap init` writes."""
