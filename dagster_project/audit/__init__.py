"""The audit trail: explaining, comparing, verifying and reporting what was published."""
