"""The one job that `ucap run` and the UI both start."""

import dagster as dg

pipeline_job = dg.define_asset_job(
    "ucap_pipeline",
    (
        dg.AssetSelection.all()
        - dg.AssetSelection.groups("deadlines", "market_deadlines")
        - dg.AssetSelection.assets("report")
    )
    | dg.AssetSelection.all_asset_checks(),
    config={"loggers": {"console": {"config": {"log_level": "WARNING"}}}},
    run_tags={"dagster/retry_strategy": "ALL_STEPS"},  # a build belongs to the run that made it
    description="Takes in, computes, gates and publishes all that is due.",
)
