"""Several machines on one S3 home. What needs Dagster is in defs/cluster/."""
