"""How each month's latest version stands to a build's result. The to-do list reads it."""

import json
from collections.abc import Mapping, Sequence

from dagster_project.gate.verdict import MonthResult
from dagster_project.store.publications import Version
from dagster_project.warehouse.builds import Build


def note_standing(build: Build, results: Mapping[str, MonthResult], published: Sequence[Version]) -> None:
    """The gate calls it, and the publisher again whenever it finds or makes a version."""
    standing = []
    for month, version in {version.month: version for version in published}.items():
        result = results[month].result_sha256 if month in results else None
        is_outdated = result not in (None, version.manifest["result_sha256"])
        standing.append(
            {
                "month": month,
                "version": version.number,
                "offer_mw": version.manifest["offer_mw"],
                "new_result_sha256": result if is_outdated else None,
                "offers": _offers(version) if is_outdated else None,
            }
        )
    content = json.dumps(standing)
    if not build.standing.exists() or build.standing.read_text() != content:
        build.write_whole(build.standing, content)


def _offers(version: Version) -> list[dict[str, object]] | None:
    try:
        return [{"aggregation_id": name, "offer_mw": mw} for name, mw in version.offers_mw().items()]
    except (OSError, ValueError):  # A damaged old version is for `ucap verify` to report, and must not stop the gate.
        return None
