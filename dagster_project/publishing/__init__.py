"""What leaves the pipeline: published versions, and the record of each deadline."""
