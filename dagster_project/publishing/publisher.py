"""The only way to a published version, and it starts from a gate result."""

from collections import Counter
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from dagster_project import __version__
from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.gate.checks import all_checks
from dagster_project.gate.offers import offers_query
from dagster_project.gate.verdict import MonthResult, Verdict
from dagster_project.publishing.contents import version_files
from dagster_project.store.clock import is_ahead
from dagster_project.store.home import Home
from dagster_project.store.objects import keep_bytes
from dagster_project.store.publications import Publications, Version, latest_gated, note_gated
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.sql import Connection, column, rows

_ATTEMPTS = 20
_LATER_REFUSALS = """
    select name from inputs.files
    where problem is not null and feeds_ucap and arrived_at > as_of() order by file_no"""


@dataclass(frozen=True)
class Outcome:
    """`version` is the month's latest, new or not. `why_not` says why this build's result is not in it."""

    version: Version | None
    is_new: bool = False
    why_not: str | None = None


def is_ahead_of_published(home: Home, build: Build, as_of: datetime) -> bool:
    """Whether a version rests on fewer files than this build, and a run at `as_of` would replace it.

    Overlapping runs can leave that behind, if the one with the later clock had the shorter ledger.
    """
    verdict, publications = Verdict.of(build), Publications(home)
    return any(
        latest.manifest["result_sha256"] != result.result_sha256
        and latest.manifest["ledger_position"] < build.recipe.ledger_position
        and latest.as_of <= as_of <= times.now()
        for month, result in (verdict.months if verdict else {}).items()
        if (latest := publications.latest(month)) and (result.restated_by or not result.is_certified)
    )


def checked_verdict(build: Build) -> Verdict:
    """Nothing leaves a build without it."""
    verdict = Verdict.of(build)
    if verdict is None or set(verdict.checks) != {check.code for check in all_checks()}:
        raise UcapError("This build has not been through the gate, so it cannot be published. Run `ucap run`.")
    if not verdict.is_for(build):
        raise UcapError("This build has changed since it went through the gate. Run `ucap run`.")
    return verdict


class Publisher:
    def __init__(self, home: Home, build: Build) -> None:
        self.home, self.build, self.verdict = home, build, checked_verdict(build)
        if build.as_of <= times.now():
            note_gated(home, build.recipe.ledger_position)
        with build.connect() as connection:
            self._later_refusals = column(connection, _LATER_REFUSALS)
        self._reload()

    def _reload(self) -> None:
        self._publications = Publications(self.home)
        self._publications.finish_interrupted()

    def is_ready(self, month: str) -> bool:
        """Whether this build's result is the month's latest version, or may become it."""
        return self.is_published(month) or not self._blocking_reason(self.verdict.months.get(month), self.latest(month))

    def is_published(self, month: str) -> bool:
        latest, result = self.latest(month), self.verdict.months.get(month)
        return bool(latest and result and latest.manifest["result_sha256"] == result.result_sha256)

    def latest(self, month: str) -> Version | None:
        return self._publications.latest(month)

    def publish(self, connection: Connection, month: str) -> Outcome:
        for _ in range(_ATTEMPTS):
            latest, result = self.latest(month), self.verdict.months.get(month)
            if self.is_published(month):
                return Outcome(latest)
            if (why_not := self._blocking_reason(result, latest)) or result is None:
                return Outcome(latest, why_not=why_not)
            files, details = version_files(self.build, month, result.released), self._details(connection, month, result)
            if latest_gated(self.home) > self.build.recipe.ledger_position:
                return Outcome(latest, why_not="a build from later information has been through the gate")
            try:
                return Outcome(self._publications.add(month, files, details), is_new=True)
            except FileExistsError:
                self._reload()
        raise UcapError("Other runs keep publishing to this home. Run again when they have finished.")

    def _blocking_reason(self, result: MonthResult | None, latest: Version | None) -> str | None:
        if self.verdict.holds_all:
            return f"every month is held: {', '.join(self.verdict.holds_all)}"
        if result is None:
            return "it is not due: its enrollment is still open, or it is before first_month"
        if self.build.as_of > times.now():
            return "the as-of time is in the future, so this is a preview"
        if latest is None and self._later_refusals:
            return f"inbox/{self._later_refusals[0]} came after the as-of time, and its refusal may hold the month"
        if latest is None:
            return None if result.released else "no aggregation passed the gate"
        recipe = self.build.recipe
        is_later = latest.as_of > self.build.as_of and not is_ahead(latest.as_of)
        if is_later or latest.manifest["ledger_position"] > recipe.ledger_position:
            return f"version {latest.number} was made from later information"
        if result.is_certified and not result.restated_by:
            return "certification has closed; `ucap restate` publishes the change"
        return None

    def _details(self, connection: Connection, month: str, result: MonthResult) -> dict[str, Any]:
        findings = rows(connection, "from findings where month = ? or month is null", [month])
        counts = {check.code: 0 for check in all_checks()} | Counter(found["code"] for found in findings)
        [offer_mw] = column(
            connection, f"select coalesce(sum(offer_mw), 0) from ({offers_query(month, result.released)})"
        )
        inputs = "select name, sha256 from inputs.files where status = 'loaded' group by all order by min(file_no)"
        return {
            "result_sha256": result.result_sha256,
            "offer_mw": round(offer_mw, 6),
            "published_at": times.now().isoformat(),
            "code_version": __version__,
            **asdict(self.build.recipe),
            "gate": {
                "findings_by_check": counts,
                "released": result.released,
                "held": result.held,
                "validations_sha256": keep_bytes(self.home, "outputs", self.build.validations.read_bytes()),
            },
            "waivers": [found for found in findings if found["waived_by"]],
            "restated_by": result.restated_by,
            "inputs": rows(connection, inputs),
        }
