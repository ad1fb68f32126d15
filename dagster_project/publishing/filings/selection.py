"""A form's rows for some subjects, computed once and then read by subject and RIP."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dagster_project.publishing.filings.forms import ENROLLMENT, ON_REQUEST, PEAK_HOUR, PEAK_LOAD, Form
from dagster_project.warehouse.sql import Connection, Row, column, identifier, literal, rows

_PEAK_HOURS = 40
_CHANGES = "chosen_enrollment_changes"
CHANGES = ("Separate", "New", "Changed")  # the outcomes of an enrollment's remarks that say what it changes


@dataclass(frozen=True)
class Selection:
    """`cells` has the SQL under each heading."""

    connection: Connection
    form: Form
    cells: dict[str, str]

    @classmethod
    def of(cls, connection: Connection, form: Form, subjects: Sequence[str]) -> "Selection":
        chosen = ", ".join(map(literal, subjects))
        connection.execute(f"create or replace temp table {form.name} as from {form.model} where subject in ({chosen})")
        types = dict(connection.execute(f"select column_name, column_type from (describe {form.name})").fetchall())
        cells = {
            heading: f"case {name} when true then 'Yes' when false then 'No' end" if types[name] == "BOOLEAN" else name
            for heading, name in form.fields.items()
        }
        if form is ENROLLMENT:
            [hours] = column(connection, f"select greatest(max(len(peak_loads)), {_PEAK_HOURS}) from {form.name}")
            for number in range(1, hours + 1):
                cells[PEAK_HOUR.format(number)] = f"peak_loads[{number}].hour"
                cells[PEAK_LOAD.format(number)] = f"peak_loads[{number}].kw"
            connection.execute(
                f"create or replace temp table {_CHANGES} as from enrollment_filing_changes where subject in ({chosen})"
            )
        return cls(connection, form, cells)

    def for_template(self) -> "Selection":
        return replace(self, cells=self.cells | ON_REQUEST)

    def rips(self) -> list[str]:
        return column(self.connection, f"select distinct rip from ({self.filings}) order by 1")

    @property
    def filings(self) -> str:
        """The query for each subject and RIP. One whose last site leaves has no row to file, but has it to separate."""
        query = f"select distinct subject, rip from {self.form.name} where rip is not null"
        return f"{query} union select subject, rip from {_CHANGES}" if self.form is ENROLLMENT else query

    def filed(self, where: str, keys: str = "") -> str:
        """The query for the filing itself. `keys` are columns to put first."""
        cells = ", ".join(f"{cell} as {identifier(heading)}" for heading, cell in self.cells.items())
        return f"select {keys}{cells} from {self.form.name} where is_filed and {where} order by {self.form.order}"

    def tabs(self, where: str, keys: str = "") -> dict[str, str]:
        """An enrollment has a tab for each zone."""
        query = f"select distinct zone from {self.form.name} where is_filed and {where} order by 1"
        zones = column(self.connection, query) if self.form is ENROLLMENT else []
        by_zone = {f"Zone {zone}": self.filed(f"{where} and zone = {literal(zone)}", keys) for zone in zones}
        return by_zone or {self.form.kind.replace("-", " ").capitalize(): self.filed(where, keys)}

    def remarks(self, where: str) -> str:
        """The query for whatever is left out, blank, noted or changed, a row for each resource and reason."""
        query = f"""
            select distinct subject, rip, resource_id,
                case when problem is null then 'Note' when is_filed then 'Blank' else 'Left out' end as outcome,
                coalesce(problem, note) as reason
            from {self.form.name} where {where} and reason is not null"""
        if self.form is ENROLLMENT:
            query += f"""
                union select subject, rip, resource_id, 'Note',
                    'NYISO''s training asks for fields that are blank: ' || blank_fields
                from {self.form.name} where {where} and is_filed and blank_fields is not null
                union select subject, rip, resource_id, outcome, reason from {_CHANGES} where {where}"""
        return f"{query} order by all"

    def remark_rows(self, subject: str, rip: str) -> list[Row]:
        """Also those of a refused row that names no RIP, and so may be this one's."""
        return rows(
            self.connection, self.remarks(f"subject = {literal(subject)} and coalesce(rip = {literal(rip)}, true)")
        )


def one_filing(subject: str, rip: str) -> str:
    return f"subject = {literal(subject)} and rip = {literal(rip)}"
