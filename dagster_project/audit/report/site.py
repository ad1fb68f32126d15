"""Writing the report. A published month is shown from its version's own tables, and any other from the last run."""

import hashlib
import json
import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import duckdb
from filelock import FileLock

from dagster_project import __version__
from dagster_project.audit.diff import offer_changes
from dagster_project.audit.held import held_offers, holds_on_all
from dagster_project.audit.report import queries
from dagster_project.audit.report.data import as_script, table_of, write_shards
from dagster_project.audit.report.data_docs import DATA_DOCS, write_data_docs
from dagster_project.audit.report.lineage import lineage
from dagster_project.audit.report.today import calls_today, today
from dagster_project.audit.report.workbook import write_working
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.core.times import format_time
from dagster_project.gate.checks import EFFECTS, all_checks, market_checks
from dagster_project.publishing.month_tables import MonthTables, draft_tables, published_tables
from dagster_project.store.home import Home
from dagster_project.store.objects import checked_copy
from dagster_project.store.publications import Publications
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.market_build import market_month
from dagster_project.warehouse.one_rip import OneRip
from dagster_project.warehouse.sql import Connection, column, literal
from dagster_project.warehouse.todo import todo_items

_PAGES = Path(__file__).parent / "pages"
_INDEX = "data/index.js"
_EDITION = "data/edition.js"  # An open tab reads this again and again, to learn of a newer report.
_WORKBOOK = "working.xlsx"
_STAMP = "data/made_from.txt"
_MARKS = {_INDEX: b'ucapData("index",', "index.html": b"<title>UCAP report</title>"}
# In this order, because the sums of the first are judged by the rows of others.
_SCREENED = (
    "aggregation_factor_hours",
    "acl",
    "acl_hours",
    "resource_ucap",
    "performance_hours",
    "posted_factors",
    "rules_in_force",
)


def default_folder(home: Home) -> Path:
    return Path(home.root, "report") if home.is_local else home.work_dir / "report"


def report_link(home: Home, page: str = "") -> str:
    return f"{(default_folder(home) / 'index.html').as_uri()}#/{page}"


def stamp_of(home: Home, build: Build) -> str:
    """It changes whenever a report would."""
    return f"{build.folder.name}-{len(Publications(home).versions)}-{int(build.market.warehouse.exists())}"


def is_current(folder: Path, stamp: str) -> bool:
    return (folder / _STAMP).exists() and (folder / _STAMP).read_text() == stamp


def write_report(home: Home, build: Build, folder: Path, rip: str | None = None, month: str | None = None) -> None:
    """`month` is the workbook's. None of an earlier report's data is left in the folder."""
    _require_own(folder)
    if rip is not None and folder.resolve() == default_folder(home).resolve():
        raise UsageError(f"The service writes every RIP's report to {folder}. Name another folder with --output.")
    stamp = stamp_of(home, build)
    has_market = rip is None and build.market.warehouse.exists()  # its tables name every party
    unbuilt = build.failure.unbuilt if build.failure else []
    with build.connect() as connection:
        items = todo_items(build, connection)
        one = None if rip is None else OneRip.of(connection, rip)
        todo = None if items is None else today(connection, items, one)
    drafts = {item["month"]: item["mw"] for item in items or () if item["section"] == "offer" and rip is None}
    validations = {"": build.validations} | ({"market.": build.market.validations} if has_market else {})
    run, build = build, build.market if has_market else build
    with home.scratch() as staged, build.connect() as connection:
        if rip is not None and not column(connection, "select 1 from enrollment_status where rip = ? limit 1", [rip]):
            raise UsageError(f"No enrollment has the RIP {rip!r}.")
        shutil.copytree(_PAGES, staged, copy_function=shutil.copyfile)
        staged.chmod(0o700)
        (staged / "data").mkdir()
        (staged / DATA_DOCS).mkdir()
        site = _Site(home, staged, one, is_complete=not unbuilt)
        published = {version.month: version for version in Publications(home).versions}
        names = sorted({*published, *column(connection, "select distinct month from acl")}, reverse=True)
        month = month or max(published, default=names[-1] if names else None)
        if month is not None and month not in names:
            raise UsageError(f"There is nothing for {month}.")
        index = site.from_run(connection, has_market) | {"months": {}, "unbuilt": unbuilt, "todo": todo}
        index["calls"] = calls_today(run, connection, rip, staged)
        index["outdated"] = [item["month"] for item in items or () if item["section"] == "restate"]
        before = None
        for name in reversed(names):
            tables = published_tables(home, published[name]) if name in published else draft_tables(build, name)
            index["months"] = {name: site.from_month(tables, before, drafts)} | index["months"]
            if name == month:
                site.write_workbook(tables, connection, index["months"][name])
            before = tables
        index |= {"as_of": format_time(build.as_of), "release": __version__, "rip": rip, "workbook_month": month}
        index["suites"] = write_data_docs(validations, staged) if rip is None else []  # The values are everybody's.
        (staged / "data/lineage.js").write_text(as_script("lineage", json.dumps(lineage(build))))
        index["edition"] = hashlib.sha256(json.dumps(index, default=_json_value).encode()).hexdigest()
        (staged / _INDEX).write_text(as_script("index", json.dumps(index, default=_json_value)))
        edition = {name: index[name] for name in ("edition", "as_of")}
        (staged / _EDITION).write_text(as_script("edition", json.dumps(edition)))
        (staged / _STAMP).write_text(stamp)
        with FileLock(home.work_dir / "report_folder.lock"):  # the service and a person may finish together
            _require_own(folder)
            _replace(folder, staged)


def _require_own(folder: Path) -> None:
    """A folder is known for a report by what its files say, since anyone's may have their names."""

    def is_marked(name: str) -> bool:
        if not (folder / name).is_file():
            return name != _INDEX  # which is written first
        with (folder / name).open("rb") as file:
            return _MARKS[name] in file.read(1000)

    if folder.exists() and (not folder.is_dir() or (any(folder.iterdir()) and not all(map(is_marked, _MARKS)))):
        raise UsageError(f"{folder} is not empty, and is not a report. Name another with --output.")


def _replace(folder: Path, staged: Path) -> None:
    """File by file, so that the user's own files stay and a link to a folder is followed."""
    try:
        (folder / _WORKBOOK).unlink(missing_ok=True)  # first, because Windows refuses while Excel has it open
    except PermissionError as error:
        raise UcapError(f"{folder / _WORKBOOK} cannot be replaced. If it is open in a program, close it.") from error
    (folder / "data").mkdir(parents=True, exist_ok=True)
    (folder / _STAMP).unlink(missing_ok=True)
    # Cut short from here on, it is still known for a report, and shows nothing.
    (folder / _INDEX).write_text(as_script("index", "null"))
    (folder / _EDITION).write_text(as_script("edition", "null"))
    for pattern in (f"data/{'[0-9a-f]' * 16}.js", f"{DATA_DOCS}/*.html", f"{DATA_DOCS}/*.json.gz"):
        for earlier in folder.glob(pattern):
            earlier.unlink()
    names = [path.relative_to(staged).as_posix() for path in staged.rglob("*") if path.is_file()]
    for name in sorted(names, key=lambda name: (name == _STAMP, name == _EDITION, name == _INDEX)):
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.move(staged / name, folder / name)


def _json_value(value: Any) -> object:
    return value.isoformat() if hasattr(value, "isoformat") else float(value)


def _has_its_tables(connection: Connection, query: str) -> bool:
    try:
        connection.execute(f"describe {query}")
    except duckdb.CatalogException:
        return False
    return True


class _Site:
    def __init__(self, home: Home, folder: Path, rip: OneRip | None, is_complete: bool) -> None:
        self._home, self._folder, self._rip, self._is_complete = home, folder, rip, is_complete

    def from_run(self, connection: Connection, has_market: bool) -> dict[str, Any]:
        findings = self._for_rip(queries.FINDINGS)
        counts = f"select code, count(*) - count(waived_by), count(waived_by) from ({findings}) group by code"
        found = {code: rest for code, *rest in connection.execute(counts).fetchall()}
        checks = [
            [c.code, c.description, EFFECTS[c.effect], *found.get(c.code, (0, 0)), c.what_to_do]
            for c in all_checks() + market_checks() * has_market
        ]
        months = self._shards(connection, queries.MARKET) if has_market else {}
        return {
            **{name: table_of(connection, q) for name, q in self._runnable(connection, queries.OVERVIEW).items()},
            "checks": {"columns": ["code", "expects", "effect", "failed", "waived", "what_to_do"], "rows": checks},
            "market": {"month": market_month(connection, None), "shards": months} if months else None,
            "waivers": table_of(connection, self._screened(connection, queries.WAIVERS)),
            "shards": {
                "findings": self._shards(
                    connection, {"findings": f"select code as shard, * from ({queries.FINDINGS})"}
                ),
                "positions": self._shards(connection, queries.BY_RIP),
                "files": self._shards(connection, queries.FILES),
                "resources": self._shards(connection, queries.BY_RESOURCE),
                "events": self._shards(connection, queries.BY_EVENT),
                "calls": self._shards(connection, queries.BY_CALL),
                "statements": self._shards(connection, queries.BY_STATEMENT),
            },
        }

    def from_month(
        self, tables: MonthTables, before: MonthTables | None, drafts: Mapping[str, float | None]
    ) -> dict[str, Any]:
        """`drafts` has the to-do list's totals. It has none for a published version, a past month or one RIP."""
        connection, manifest = tables.connection, tables.version.manifest if tables.version else None
        if self._rip is not None:
            rip = self._rip.in_table(connection, "acl")
            for name in _SCREENED:
                connection.execute(f"create or replace table {name} as {rip.screened(connection, f'from {name}')}")
        own = set(
            column(connection, self._for_rip("select aggregation_id from acl where {mine} and status = 'accepted'"))
        )
        held = [name for name in held_offers(tables) if self._rip is None or name in own]
        connection.execute("create table held as select unnest(?::varchar[])", [held])
        offers = self._for_rip(queries.OFFERS)
        [summed_mw] = column(connection, f"select round(sum(offer_mw), 6) from ({offers})")
        return {
            "label": tables.label,
            "is_published": manifest is not None,
            "manifest_sha256": tables.version and tables.version.record.sha256,
            "held": held,
            "holds_on_all": holds_on_all(tables),
            "total_mw": (summed_mw if manifest else drafts.get(tables.month, summed_mw)) or 0,
            "validations": manifest and self._kept_validations(manifest["gate"].get("validations_sha256")),
            "offers": table_of(connection, offers),
            "since": self._changes(before, tables) if before else None,
            "members": self._month_shards(connection, queries.MEMBERS),
            "hours": self._month_shards(connection, queries.HOURS),
        }

    def _kept_validations(self, sha256: str | None) -> str | None:
        """Older versions have none."""
        if sha256 is None or self._rip is not None:
            return None
        if not (self._folder / (name := f"{DATA_DOCS}/{sha256}.json.gz")).exists():
            with checked_copy(self._home, "outputs", sha256) as copy:
                shutil.copyfile(copy, self._folder / name)
        return name

    def _changes(self, before: MonthTables, after: MonthTables) -> dict[str, Any]:
        with offer_changes(before, after, self._rip.name if self._rip else None) as connection:
            shards = self._shards(connection, {"changes": "select 'all' as shard, * from changes"})
        return {"month": before.month, "label": before.label, "shard": shards.get("all")}

    def write_workbook(self, tables: MonthTables, run: Connection, shown: Mapping[str, Any]) -> None:
        names = f"select resource_id, name as resource_name from ({self._for_rip(queries.OVERVIEW['resources'])})"
        tables.connection.register("names", run.execute(names).to_arrow_table())
        sheets = {}
        of_run = {"Findings": queries.FINDINGS, "Statement": "from statement_lines where {mine}"}
        for title, query in self._runnable(run, of_run).items():
            rows = run.execute(f"from ({query}) where month = {literal(tables.month)}").to_arrow_table()
            tables.connection.register(f"run_{title}", rows)
            sheets[title] = f"from run_{title}"
        lines = [f"From {tables.label}.", f"The offers add up to {shown['total_mw']:,.1f} MW."]
        lines += [f"Held and left out: {', '.join(shown['held'])}."] * bool(shown["held"])
        lines += ["The gate holds every month, so none of this can be published."] * bool(shown["holds_on_all"])
        write_working(tables.connection, lines, self._for_rip, sheets, self._folder / _WORKBOOK)

    def _for_rip(self, query: str) -> str:
        rip = self._rip
        parts = {
            "everyone": str(rip is None),
            "mine": f"rip = {literal(rip.name)}" if rip else "true",
            "sites": rip.sites if rip else "enrollment_status",
            "findings": rip.findings("findings") if rip else "from findings",
        }
        return re.sub(r"\{(\w+)\}", lambda found: parts.get(found[1], found[0]), query)

    def _screened(self, connection: Connection, query: str) -> str:
        return self._rip.screened(connection, self._for_rip(query)) if self._rip else self._for_rip(query)

    def _month_shards(self, connection: Connection, tables: Mapping[str, str]) -> dict[str, str]:
        """A month's tables are screened already."""
        return write_shards(connection, self._folder / "data", {name: self._for_rip(q) for name, q in tables.items()})

    def _shards(self, connection: Connection, tables: Mapping[str, str]) -> dict[str, str]:
        runnable = self._runnable(connection, tables)
        return write_shards(connection, self._folder / "data", runnable) if runnable else {}

    def _runnable(self, connection: Connection, tables: Mapping[str, str]) -> dict[str, str]:
        """The queries for this RIP, less those that read a model that was not built."""
        return {
            name: self._screened(connection, query)
            for name, query in tables.items()
            if self._is_complete or _has_its_tables(connection, self._for_rip(query))
        }
