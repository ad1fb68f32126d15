"""What a RIP sends NYISO. The rows come from the views in dbt/models/filings/."""
