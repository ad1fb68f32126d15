"""A build's folder. A build is private until it is whole, and then its warehouse never changes."""

import gzip
import hashlib
import json
import shutil
import uuid
import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path

from dagster_project.core.errors import NotBuilt
from dagster_project.core.project import cache_dir
from dagster_project.domain.kinds import MARKET_KINDS
from dagster_project.warehouse.recipe import Recipe
from dagster_project.warehouse.sql import Connection, connect, literal, path_to_read, read_parquet

_LAST_STEP = "whole_build.done"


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
        has_moved = json.loads(made_in.read_text()) != str(builds)
        return builds.parents[1] if has_moved and (builds.parent.parent / "store/rows").is_dir() else None

    @property
    def is_readable(self) -> bool:
        """A quick look for what a power cut or a cleaner of caches leaves: files that are empty, cut short or gone."""
        try:
            for path in {self.folder / "recipe.json", *self.folder.glob("*.json"), *self.folder.glob("market/*.json")}:
                json.loads(path.read_bytes())
            needed = json.loads(mark.read_bytes()) if (mark := self.folder / _LAST_STEP).exists() else []
            if not all((self.folder / name).exists() for name in needed):
                return False
            for build in {self, self.with_market}:
                if any(build.folder.glob("*gate.json")) and not build.findings.read_bytes().endswith(b"PAR1"):
                    return False
                for path in build.folder.glob("*.gz"):
                    json.loads(gzip.decompress(path.read_bytes()))
                with build.warehouse.open("rb") as file:
                    if file.read(12)[8:] != b"DUCK":
                        return False
        except (OSError, ValueError, EOFError, zlib.error):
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
        """Not in the build, because dbt's long names would take a home's paths past Windows' 260 characters."""
        return cache_dir() / "targets" / hashlib.sha256(bytes(self.folder.absolute())).hexdigest()[:16]

    @property
    def changed_filings(self) -> Path:
        return self.folder / "changed_filings.json"

    @property
    def written_filings(self) -> Path:
        return self.folder / "written_filings.json"

    @property
    def later_decisions(self) -> Path:
        return self.folder / "later_decisions.json"

    @property
    def later_closes(self) -> Path:
        return self.folder / "later_closes.json"

    @property
    def news(self) -> tuple[Path, ...]:
        """The files through which a command changes what the to-do list shows, between runs. Views read them."""
        return self.changed_filings, self.written_filings, self.later_decisions, self.later_closes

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
        """The mark names the files that readers need, among them this machine's copies of a bucket's rows."""
        own = (self.folder / "made_in.json", *self.news, self.dbt_results, self.validations)
        needed = [path for path in (*own, *self.folder.glob("../../store/rows/*/*.parquet")) if path.exists()]
        self.write_whole(self.folder / _LAST_STEP, json.dumps([str(p.relative_to(self.folder)) for p in needed]))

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
        connection.execute(f"set variable build_folder = {path_to_read(own)}")
        if any(self.folder.glob("*gate.json")):  # Until then the findings may be half written.
            found = read_parquet(self.findings)
            connection.execute(f"""
                create temp view findings as select * exclude (is_holding) from {found};
                create temp view holds as select * exclude (is_holding) from {found} where is_holding""")
        return connection
