"""An asset for each input kind."""

from collections.abc import Iterator
from typing import Any, cast

import dagster as dg

from dagster_project.core.progress import log_progress
from dagster_project.defs.assets.metadata import code_link, column_schema
from dagster_project.defs.assets.translator import source_spec
from dagster_project.defs.resources import Pipeline
from dagster_project.domain.kinds import KINDS, MARKET_KINDS, MARKET_SOURCES, UCAP_SOURCES
from dagster_project.domain.kinds.schema import Kind
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.intake.inbox.editions import outdated
from dagster_project.operations.decision_files import apply_decision_files
from dagster_project.store.journal import Journal
from dagster_project.store.ledger import Ledger

_FILES, _DECISIONS = dg.AssetKey(["store", "files"]), dg.AssetKey(["store", "decisions"])
# What earlier runs and commands have added to the store, which this run reads.
_RECORDS = {
    "publications": "The versions that were published before this run.",
    "filings": "The record of each filing that `ucap filing --output` has saved.",
}


def _kind_spec(kind: Kind) -> dg.AssetSpec:
    path, group = (MARKET_SOURCES, "market_inputs") if kind.name in MARKET_KINDS else (UCAP_SOURCES, "inputs")
    metadata = code_link(path) | column_schema((c.name, c.type.storage, c.about) for c in kind.columns)
    return dg.AssetSpec(
        ["inbox", kind.name], description=kind.about, group_name=group, kinds={"csv"}, metadata=metadata
    )


def inbox_after(*deps: dg.AssetsDefinition) -> dg.AssetsDefinition:
    specs = [*map(_kind_spec, KINDS.values())]
    specs += [source_spec(["store", name], f"store.{name}", [], "inputs", __file__) for name in ("files", "decisions")]
    specs += [dg.AssetSpec(["store", name], description=about, group_name="inputs") for name, about in _RECORDS.items()]
    asset = dg.multi_asset(name="inbox", specs=[s.replace_attributes(deps=deps) for s in specs], can_subset=True)
    return cast(dg.AssetsDefinition, dg.with_source_code_references([asset(_take_in)])[0])


def _take_in(context: dg.AssetExecutionContext, pipeline: Pipeline) -> Iterator[dg.MaterializeResult[Any]]:
    home = pipeline.open_home()
    new = take_in(home, pipeline.as_of_time(), log_progress)
    apply_decision_files(home, pipeline.as_of_time())
    if outdated(home, Ledger(home)):  # A decision has let in a version that was refused.
        new += take_in(home, pipeline.as_of_time(), log_progress)
    ledger = Ledger(home)
    home.identity()  # settled before the home can be moved
    in_use = [v.entry for v in ledger.versions if v.entry.status == "loaded" and v.replaced_at is None]
    refused = [version.entry for version in ledger.faulty()]
    for key in sorted(context.selected_asset_keys):
        if key.path[0] == "store" and key != _FILES:
            records = ledger.decisions if key == _DECISIONS else Journal(home, key.to_user_string()).records
            yield dg.MaterializeResult(asset_key=key, metadata={"dagster/row_count": len(records)})
            continue
        kinds = {"", "workbook", *KINDS} if key == _FILES else {key.path[-1]}
        metadata: dict[str, Any] = {
            "files": sum(entry.kind in kinds for entry in in_use),
            "new_files": sum(entry.kind in kinds for entry in new),
            "dagster/row_count": sum(entry.rows_stored for entry in in_use if entry.kind in kinds),
            "refused": "\n".join(entry.problem or "" for entry in refused if entry.kind in kinds) or "none",
        }
        yield dg.MaterializeResult(asset_key=key, metadata=metadata)


inbox = inbox_after()
