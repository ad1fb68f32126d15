"""The asset that spreads intake over the workers, ahead of the `inbox` assets."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import dagster as dg

from dagster_project.core.errors import UcapError
from dagster_project.core.scratch import remove_abandoned
from dagster_project.defs.cluster import shares
from dagster_project.defs.cluster.io_manager import clear_finished
from dagster_project.defs.cluster.settings import INTAKE_QUEUE
from dagster_project.defs.resources import Pipeline
from dagster_project.store.home import Home


@dg.op(out=dg.DynamicOut(dict))
def divide(context: dg.OpExecutionContext, pipeline: Pipeline) -> Iterator[dg.DynamicOutput[dict[str, Any]]]:
    home = pipeline.open_home()
    if home.url != Home().url:
        raise UcapError(f"This cluster serves {Home().url}, and not {home.url}.")
    clear_finished(home, context.instance)
    for number, share in enumerate(shares.divide(home, pipeline.as_of_time()), start=1):
        yield dg.DynamicOutput(asdict(share), str(number), metadata={"files": len(share.files)})


@dg.op(tags={"dagster-celery/queue": INTAKE_QUEUE})
def read(listed: dict[str, Any]) -> dict[str, Any]:
    """It does without the `pipeline` resource and its lock, so that a machine can read several shares at once."""
    home, share = Home.existing(), shares.Share(**listed)
    remove_abandoned(home.work_dir / "scratch")
    shares.read(home, share)
    return asdict(share)


@dg.op
def record(context: dg.OpExecutionContext, pipeline: Pipeline, done: list[dict[str, Any]]) -> None:
    added = shares.record(pipeline.open_home(), (shares.Share(**share) for share in done))
    context.add_output_metadata({"shares": len(done), "new_files": added})


@dg.graph_asset(group_name="inputs", description="The inbox's new files, read in shares by the cluster's workers.")
def shared_intake() -> Any:
    return record(divide().map(read).collect())
