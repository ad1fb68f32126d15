"""The gate: Great Expectations suites that decide what may be published."""
