"""The one job that `ucap run` and the UI both start. It starts the runs of the partitioned assets itself."""

import dagster as dg

from dagster_project.publishing.deadlines import DEADLINES

pipeline_job = dg.define_asset_job(
    "ucap_pipeline",
    (
        dg.AssetSelection.all()
        - dg.AssetSelection.assets(
            "report", "ucap_publication", "draft_offer", *(deadline.name for deadline in DEADLINES)
        )
        - dg.AssetSelection.groups("market_deadlines")
    )
    | dg.AssetSelection.all_asset_checks(),
    config={"loggers": {"console": {"config": {"log_level": "WARNING"}}}},
    run_tags={"dagster/retry_strategy": "ALL_STEPS"},  # a build belongs to the run that made it
    description="Takes in, computes, gates and publishes all that is due.",
)
