"""A site that is not enrolled, put through the offer's own models.

The SQL that dbt compiled for the last build is run again into temporary tables, with the prospect as the only
enrollment. Peak hours, rules and factors stay the home's. dbt is not started, and the build is only read.
"""

from collections.abc import Mapping, Sequence

import pyarrow as pa

from dagster_project.domain.kinds import ENROLLMENTS
from dagster_project.intake.stored import stored_schema
from dagster_project.warehouse.sql import Connection, Row, column, literal

ID = "(prospect)"
_ACL_MODELS = (
    *("stg_enrollments", "auction_months", "enrollment_rows", "aggregations", "enrollment_checks"),
    *("peak_hour_readings", "peak_hour_adjustments", "acl_options", "enrollment_gaps"),
    *("enrollment_candidates", "enrollment_status", "accepted_scrs"),
)
_QUALITY_MODELS = ("acl_hours", "acl_quality", "peak_hour_quality")
_UCAP_MODELS = ("stg_loss_factors", "resource_history", "aggregation_factors", "applied_factors", "resource_ucap")
_INPUTS = ("files", "file_spans", "meter", "enrollments", "loss_factors")
_ID = literal(ID)


class Prospect:
    """After `enroll`, the models' names on this connection mean the prospect's tables."""

    def __init__(
        self, connection: Connection, compiled: Mapping[str, str], readings: pa.Table, loss_factor: float
    ) -> None:
        self.connection, self._compiled = connection, compiled
        connection.register("readings", readings)
        for name in _INPUTS:
            connection.execute(f"create temp table {name} as from inputs.{name} limit 0")
        connection.execute(f"""
            insert into temp.files by name
            select {_ID} as source_id, 0 as file_no, 'loaded' as status, to_timestamp(0) as arrived_at;
            insert into temp.file_spans by name
            select 0 as file_no, '-infinity' as from_hour, 'infinity' as before_hour;
            insert into temp.meter by name
            select * replace ({_ID} as source_id, null as resource_id, {_ID} as account_number, null as submitted_at)
            from readings;
            insert into temp.loss_factors by name
            select {_ID} as source_id, {_ID} as transmission_owner, {_ID} as voltage_level, 0 as line,
                date '1970-01-01' as effective_from, {loss_factor!r} as loss_factor""")
        [self._has_generator] = column(connection, "select count(*) > 0 from temp.meter where channel = 'generator'")

    def enroll(self, enrollments: Sequence[Row], with_ucap: bool) -> list[str]:
        """Each row is a resource of its own, so that none is another's history. Returns their IDs."""
        same = dict.fromkeys(("source_id", "account_number", "transmission_owner", "voltage_level"), ID)
        same |= {"aggregation_id": ID, "program": "SCR", "response_type": "C"}
        base = {each.name: each.default for each in ENROLLMENTS.columns} | same | {"has_history": False, "line": 0}
        ids = [f"{ID} {number}" for number in range(len(enrollments))]
        table = [base | {"resource_id": each} | row for each, row in zip(ids, enrollments, strict=True)]
        self.connection.register("rows", pa.Table.from_pylist(table, stored_schema(ENROLLMENTS)))
        self.connection.execute("delete from temp.enrollments; insert into temp.enrollments by name from rows")
        models = _ACL_MODELS + (_UCAP_MODELS if with_ucap else _QUALITY_MODELS)
        for model in models:
            query = self._compiled[model]
            for schema, names in (("inputs", _INPUTS), ("main", models)):
                for name in names:
                    query = query.replace(f'"warehouse"."{schema}"."{name}"', f"temp.main.{name}")
            self.connection.execute(f"create or replace temp table {model} as {query}")
            if model == "enrollment_rows" and self._has_generator:
                self.connection.execute("update temp.enrollment_rows set has_generator = true")
        return ids
