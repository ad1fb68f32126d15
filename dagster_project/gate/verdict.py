"""A gate result. It belongs to one build, and is the only thing that the publisher acts on."""

import json
from dataclasses import asdict, dataclass, field, replace

from dagster_project.store.home import Home
from dagster_project.store.objects import file_sha256
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.pointers import Pointer, find_build


@dataclass(frozen=True)
class CheckResult:
    rows: int
    findings: int
    holds: int


@dataclass(frozen=True)
class MonthResult:
    """`result_sha256` covers the offers that passed and their resources' figures."""

    released: list[str]
    held: list[str]
    result_sha256: str
    is_certified: bool
    restated_by: dict[str, str] | None = None


@dataclass(frozen=True)
class Verdict:
    """`months` has each month that is due. `holds_all` lists the codes, if any, that stop every publication."""

    warehouse_sha256: str
    findings_sha256: str
    checks: dict[str, CheckResult]
    holds_all: list[str]
    months: dict[str, MonthResult] = field(default_factory=dict)

    def is_for(self, build: Build) -> bool:
        return (file_sha256(build.warehouse), file_sha256(build.findings)) == (
            self.warehouse_sha256,
            self.findings_sha256,
        )

    @property
    def holds_anything(self) -> bool:
        return bool(self.holds_all) or any(month.held for month in self.months.values())

    def extend_to(self, build: Build) -> None:
        """After dbt's second selection, which adds to the warehouse and changes nothing that was checked."""
        replace(self, warehouse_sha256=file_sha256(build.warehouse)).save(build)

    def save(self, build: Build) -> None:
        build.write_whole(build.folder / "gate.json", json.dumps(asdict(self)))

    @classmethod
    def of(cls, build: Build) -> "Verdict | None":
        path = build.folder / "gate.json"
        if not path.exists():
            return None
        body = json.loads(path.read_text())
        body["checks"] = {code: CheckResult(r["rows"], r["findings"], r["holds"]) for code, r in body["checks"].items()}
        body["months"] = {month: MonthResult(**result) for month, result in body["months"].items()}
        return cls(**body)


def intact_build(home: Home, pointer: Pointer) -> Build | None:
    """One to go on from. Only the gate's hashes can vouch for a build that a run has left behind."""
    build = find_build(home, pointer)
    return build if build and (verdict := Verdict.of(build)) and verdict.is_for(build) else None
