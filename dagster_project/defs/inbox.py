"""An asset for each input kind."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from dagster_project.core.progress import log_progress
from dagster_project.defs.resources import Pipeline
from dagster_project.intake.inbox import take_in
from dagster_project.intake.kinds import KINDS
from dagster_project.intake.market_kinds import MARKET_KINDS
from dagster_project.store.ledger import Ledger

_FILES, _DECISIONS = dg.AssetKey(["store", "files"]), dg.AssetKey(["store", "decisions"])
_SPECS = [
    *(dg.AssetSpec(["inbox", kind.name], description=kind.about, kinds={"csv"}) for kind in KINDS.values()),
    dg.AssetSpec(_FILES, description="Every version of every file taken in, with its SHA-256 and arrival."),
    dg.AssetSpec(_DECISIONS, description="Approvals, denials, waivers, withdrawals and restatements."),
]
_SPECS = [
    s.replace_attributes(group_name="market_inputs" if s.key.path[-1] in MARKET_KINDS else "inputs") for s in _SPECS
]


def inbox_after(*deps: dg.AssetsDefinition) -> dg.AssetsDefinition:
    specs = [spec.replace_attributes(deps=deps) for spec in _SPECS]
    return dg.multi_asset(name="inbox", specs=specs, can_subset=True)(_take_in)


def _take_in(context: dg.AssetExecutionContext, pipeline: Pipeline) -> Iterator[dg.MaterializeResult[Any]]:
    home = pipeline.open_home()
    new = take_in(home, pipeline.as_of_time(), log_progress)
    ledger = Ledger(home)
    in_use = [v.entry for v in ledger.versions if v.entry.status == "loaded" and v.replaced_at is None]
    refused = [version.entry for version in ledger.refused()]
    for key in sorted(context.selected_asset_keys):
        if key == _DECISIONS:
            yield dg.MaterializeResult(asset_key=key, metadata={"dagster/row_count": len(ledger.decisions)})
            continue
        kinds = {"", *KINDS} if key == _FILES else {key.path[-1]}
        metadata: dict[str, Any] = {
            "files": sum(entry.kind in kinds for entry in in_use),
            "new_files": sum(entry.kind in kinds for entry in new),
            "dagster/row_count": sum(entry.rows_stored for entry in in_use if entry.kind in kinds),
            "refused": "\n".join(entry.problem or "" for entry in refused if entry.kind in kinds) or "none",
        }
        yield dg.MaterializeResult(asset_key=key, metadata=metadata)


inbox = inbox_after()
