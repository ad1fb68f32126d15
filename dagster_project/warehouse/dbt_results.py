"""What dbt did to a build, from its run_results.json."""

import json
from typing import Any

from dagster_project.warehouse.builds import Build

Results = dict[str, dict[str, Any]]


def dbt_results(build: Build) -> Results:
    """The status, message, time and compiled code of each node that was tried, by dbt's unique_id."""
    return dict(json.loads(build.dbt_results.read_text())) if build.dbt_results.exists() else {}


def collect_results(build: Build) -> Results:
    """Those of the last call of dbt, which are added to the build's. There are none if dbt died."""
    path = build.dbt_target / "run_results.json"
    try:
        listed = json.loads(path.read_bytes())["results"]
    except (FileNotFoundError, ValueError):
        listed = []
    kept = ("status", "message", "execution_time", "compiled_code")
    results = {each["unique_id"]: {key: each[key] for key in kept} for each in listed}
    build.write_whole(build.dbt_results, json.dumps(dbt_results(build) | results))
    return results


def compiled_sql(build: Build) -> dict[str, str]:
    """The SQL that was run, by model."""
    models = ((name, result) for name, result in dbt_results(build).items() if name.startswith("model."))
    return {name.rpartition(".")[2]: result["compiled_code"] for name, result in models if result["compiled_code"]}
