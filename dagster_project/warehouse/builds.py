"""Build folders. A build is private until it is whole, and then its warehouse never changes."""

import json
import shutil
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Literal

from dagster_project.core.errors import NotBuilt, UcapError, UsageError
from dagster_project.core.project import code_sha256
from dagster_project.domain.kinds.market import MARKET_KINDS
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.sql import Connection, column, connect, literal

# `built` is the newest build that is ready for the gate. `current` is the newest that is whole, and is what users read.
Pointer = Literal["built", "current"]
_LAST_STEP = "whole_build.done"


@dataclass(frozen=True)
class Recipe:
    """All that decides a build's content."""

    as_of: str
    ledger_position: int
    ledger_sha256: str | None
    code_sha256: str
    live_from: str | None
    first_month: str | None


@dataclass(frozen=True)
class Failure:
    """What went wrong after UCAP. `unbuilt` has the models that crashed, and all that depend on them."""

    problem: str
    unbuilt: list[str]


@dataclass(frozen=True)
class Build:
    folder: Path

    @classmethod
    def start(cls, parent: Path, recipe: Recipe, name: str | None = None) -> "Build":
        build = cls(parent / (name or uuid.uuid4().hex))
        shutil.rmtree(build.folder, ignore_errors=True)  # A cluster may hand a step out a second time.
        build.folder.mkdir(parents=True)
        (build.folder / "recipe.json").write_text(json.dumps(asdict(recipe)))
        (build.folder / "made_in.json").write_text(json.dumps(str(parent)))
        return build

    @cached_property
    def recipe(self) -> Recipe:
        return Recipe(**json.loads((self.folder / "recipe.json").read_text()))

    @property
    def as_of(self) -> datetime:
        return datetime.fromisoformat(self.recipe.as_of)

    @property
    def moved_to(self) -> Path | None:
        """The home's folder, if it has been moved or copied since this build was made in it."""
        builds = self.folder.parents[self.folder.name == "market"]
        made_in = (self.folder.parent if self.folder.name == "market" else self.folder) / "made_in.json"
        has_moved = made_in.exists() and json.loads(made_in.read_text()) != str(builds)
        return builds.parents[1] if has_moved and (builds.parent.parent / "store/rows").is_dir() else None

    @property
    def is_readable(self) -> bool:
        """A quick look for what a power cut leaves: files that are empty, cut short or gone."""
        try:
            for path in {self.folder / "recipe.json", *self.folder.glob("*.json"), *self.folder.glob("market/*.json")}:
                json.loads(path.read_bytes())
            for build in {self, self.with_market}:
                if any(build.folder.glob("*gate.json")) and not build.findings.read_bytes().endswith(b"PAR1"):
                    return False
                with build.warehouse.open("rb") as file:
                    if file.read(12)[8:] != b"DUCK":
                        return False
        except (OSError, ValueError):
            return False
        return True

    @property
    def warehouse(self) -> Path:
        return self.folder / "warehouse.duckdb"

    @property
    def findings(self) -> Path:
        return self.folder / "findings.parquet"

    @property
    def validations(self) -> Path:
        return self.folder / "validations.json.gz"

    @property
    def dbt_results(self) -> Path:
        return self.folder / "dbt_results.json"

    @property
    def dbt_target(self) -> Path:
        return self.folder / "target"

    @property
    def changed_filings(self) -> Path:
        return self.folder / "changed_filings.json"

    @property
    def market(self) -> "Build":
        """A copy of this build with the market's tables added. Most homes have none."""
        return Build(self.folder / "market")

    @property
    def with_market(self) -> "Build":
        return self.market if self.market.warehouse.exists() else self

    def has_market_inputs(self) -> bool:
        query = "select 1 from inputs.files where list_contains(?, kind) and rows_stored > 0 and replaced_at is null"
        with self.connect() as connection:
            return connection.execute(query, [[*MARKET_KINDS]]).fetchone() is not None

    @property
    def failure(self) -> Failure | None:
        path = self.folder / "failure.json"
        return Failure(**json.loads(path.read_text())) if path.exists() else None

    def note_failure(self, problem: str, unbuilt: Sequence[str] = ()) -> None:
        if before := self.failure:
            problem, unbuilt = f"{before.problem}\n{problem}", [*before.unbuilt, *unbuilt]
        self.write_whole(self.folder / "failure.json", json.dumps(asdict(Failure(problem, sorted({*unbuilt})))))

    def lacks(self, *models: str) -> bool:
        """Whether any of these has no table, because a model after UCAP failed."""
        return (failure := self.failure) is not None and not set(models).isdisjoint(failure.unbuilt)

    def require(self, *models: str) -> None:
        for model in filter(self.lacks, models):
            raise NotBuilt(model)

    @property
    def is_finished(self) -> bool:
        """Whether a whole run has been made of it: every model, publication, workbooks and any market."""
        return (self.folder / _LAST_STEP).exists() and (self.market.warehouse.exists() or not self.has_market_inputs())

    def mark_finished(self) -> None:
        (self.folder / _LAST_STEP).touch()

    def write_whole(self, path: Path, text: str) -> None:
        """One of its files, so that no reader finds it half written."""
        (staged := self.folder / f"{uuid.uuid4().hex}.tmp").write_text(text)
        staged.replace(path)

    def connect(self) -> Connection:
        """Read-only, so that any number of readers can share a build."""
        connection = connect(self.warehouse, read_only=True)
        if moved_to := self.moved_to:
            connection.execute(f"set variable moved_to = {literal(moved_to)}")
        own = self.folder.parent if self.folder.name == "market" else self.folder
        connection.execute(f"set variable build_folder = {literal(own)}")
        if any(self.folder.glob("*gate.json")):  # Until then the findings may be half written.
            found = f"read_parquet({literal(self.findings)}, hive_partitioning = false)"
            connection.execute(f"""
                create temp view findings as select * exclude (is_holding) from {found};
                create temp view holds as select * exclude (is_holding) from {found} where is_holding""")
        return connection


def recipe_for(home: Home, ledger: Ledger, as_of: datetime) -> Recipe:
    live_from = home.settings.live_from
    return Recipe(
        as_of=as_of.isoformat(),
        ledger_position=ledger.position,
        ledger_sha256=ledger.head_sha256,
        code_sha256=code_sha256(),
        live_from=live_from.isoformat() if live_from else None,
        first_month=home.settings.first_month,
    )


def builds_dir(home: Home) -> Path:
    return home.work_dir / "builds"


def find_build(home: Home, pointer: Pointer = "current", of_any_code: bool = False) -> Build | None:
    """A build is read only by the code that made it."""
    with suppress(OSError, ValueError):
        build = Build(builds_dir(home) / (builds_dir(home) / pointer).read_text())
        if build.is_readable and (of_any_code or build.recipe.code_sha256 == code_sha256()):
            return build
    return None


def require_build(home: Home, pointer: Pointer = "current", of_any_code: bool = False) -> Build:
    if build := find_build(home, pointer, of_any_code):
        return build
    if find_build(home, pointer, of_any_code=True):
        raise UcapError("The last run was made by another release. Run `ucap run` first.")
    raise UcapError(
        f"Nothing has been computed for {home.url} on this machine yet, or it is damaged. Run `ucap run` first."
    )


def require_market(home: Home) -> Build:
    market = require_build(home).market
    if not market.warehouse.exists() and require_build(home).has_market_inputs():
        raise UcapError("The last run failed before it had cleared the market. Run `ucap run` to see why.")
    if not market.warehouse.exists():
        raise UsageError("The last run cleared no market. It needs inbox/localities/ and a run; see docs/market.md.")
    return market


def market_month(connection: Connection, month: str | None) -> str:
    """With no month, the latest that has a published offer, or else the latest."""
    query = "select month from market_months order by month in (select month from inputs.published_offers), month"
    months = column(connection, query)
    if not months or (month and month not in months):
        raise UsageError(f"inbox/localities/ has no NYCA row for {month or 'any period'}.")
    return month or str(months[-1])


def point_to(home: Home, pointer: Pointer, build: Build) -> None:
    home.write_local(builds_dir(home) / pointer, build.folder.name.encode())


def prune(home: Home) -> None:
    """Done before a new build, so that one that a reader has just looked up outlives the run that replaces it."""
    kept = [find_build(home, "built"), find_build(home, "current")]
    for folder in builds_dir(home).glob("*/"):
        if Build(folder) not in kept:
            shutil.rmtree(folder, ignore_errors=True)


def discard_built(home: Home) -> None:
    """Makes the next run build again. It writes nothing, so it works on a full disk."""
    (builds_dir(home) / "built").unlink(missing_ok=True)
    prune(home)
