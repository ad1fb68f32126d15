"""Putting tables through their checks, and naming each row that fails."""

import gzip
import json
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from dagster_project.gate.checks import Check
from dagster_project.gate.findings import Finding, crash_finding, findings_for
from dagster_project.gate.suites import applies_column, expectations_of, run_checkpoint
from dagster_project.warehouse.sql import Connection, identifier

_LABELS = ("subject", "month", "capability_period", "aggregation_id", "detail")
_ROWS = "_checked_rows"


@dataclass
class Validation:
    """By code, how many rows were checked and what was found; and Great Expectations' own results."""

    rows: dict[str, int] = field(default_factory=dict)
    findings: dict[str, list[Finding]] = field(default_factory=dict)
    results: list[dict[str, Any]] = field(default_factory=list)

    def note_crash(self, check: Check, error: Exception) -> None:
        self.rows[check.code], self.findings[check.code] = 0, [crash_finding(check, error)]

    def compressed_results(self) -> bytes:
        return gzip.compress(json.dumps(self.results).encode(), compresslevel=1, mtime=0)


def validate(connection: Connection, checks: Sequence[Check], into: Validation | None = None) -> Validation:
    """Whatever goes wrong counts as a failure of the checks that it kept from running."""
    done, tables, suites = into or Validation(), dict[str, pa.Table](), defaultdict[str, list[Any]](list)
    columns: dict[str, dict[str, pa.ChunkedArray]] = defaultdict(dict)
    for check in checks:
        try:
            if check.table not in tables:
                tables[check.table] = connection.execute(f"from {check.table}").to_arrow_table()
            checked = _checked_columns(connection, tables[check.table], check)
            applicable = checked.filter(checked[applies_column(check)])
            nulls = {name: _null_count(applicable[name]) for name in check.required_columns}
            has_values = not applicable or len(applicable) not in nulls.values()
            suites[check.table] += expectations_of(check, [name for name in nulls if nulls[name]], has_values)
            columns[check.table] |= dict(zip(checked.column_names, checked.columns, strict=True))
            done.rows[check.code] = len(applicable)
        except Exception as error:
            done.note_crash(check, error)
    ready = [check for check in checks if check.code not in done.findings]
    try:
        results = _results({table: suites[table] for table in columns}, columns) if ready else []
    except Exception as error:
        for check in ready:
            done.note_crash(check, error)
        return done
    outcomes = defaultdict(list)
    for outcome in (outcome for result in results for outcome in result["results"]):
        outcomes[outcome["expectation_config"]["meta"]["code"]].append(outcome)
    for check in ready:
        try:
            failed = _unexpected_rows(outcomes[check.code])
            done.findings[check.code] = _findings(connection, tables[check.table].take(failed), check) if failed else []
        except Exception as error:
            done.note_crash(check, error)
    done.results += results
    return done


def _null_count(values: pa.ChunkedArray) -> int:
    """To pandas, and so to Great Expectations, NaN is a null too."""
    return len(values.filter(values.is_null(nan_is_null=True)))


def _select(connection: Connection, rows: pa.Table, query: str) -> pa.Table:
    connection.register(_ROWS, rows)
    return connection.execute(f"{query} from {_ROWS}").to_arrow_table()


def _checked_columns(connection: Connection, rows: pa.Table, check: Check) -> pa.Table:
    _select(connection, rows.slice(0, 0), _labelled(check))  # A fault in that SQL must show before a row fails.
    cells = [*map(identifier, check.columns), f"coalesce({check.where}, true) as {applies_column(check)}"]
    return _select(connection, rows, f"select {', '.join(cells)}")


def _results(suites: dict[str, list[Any]], columns: dict[str, dict[str, pa.ChunkedArray]]) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        for table in suites:
            pq.write_table(pa.table(columns[table]), Path(folder, f"{table}.parquet"))
        return run_checkpoint(suites, Path(folder))


def _unexpected_rows(outcomes: Sequence[dict[str, Any]]) -> list[int]:
    """The lists of every failed row are taken out, since the findings say it better."""
    if not outcomes:
        raise RuntimeError("Great Expectations gave no result")
    failed: set[int] = set()
    for outcome in outcomes:
        result = outcome["result"]
        indexes = result.pop("unexpected_index_list", None)
        if indexes is None or len(indexes) != result["unexpected_count"] or outcome["success"] == bool(indexes):
            raise RuntimeError(f"Great Expectations gave no usable result: {outcome['exception_info']}")
        failed.update(indexes)
        for name in ("unexpected_list", "unexpected_index_query", "partial_unexpected_index_list"):
            result.pop(name, None)
    return sorted(failed)


def _labelled(check: Check) -> str:
    cells = [f"({sql}) as {identifier(name)}" for name, sql in check.cells.items()]
    cells += [f"({getattr(check, label)})::varchar as _{label}" for label in _LABELS]
    cells += [f"{check.finding_id} as _cause_id"] if check.finding_id else []
    return f"select distinct {', '.join(cells)}"


def _findings(connection: Connection, failed: pa.Table, check: Check) -> list[Finding]:
    findings = findings_for(check, _select(connection, failed, _labelled(check)).to_pylist())
    return sorted(findings, key=lambda found: (found.month or "", found.subject, found.finding_id))
