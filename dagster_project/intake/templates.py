"""An empty file of each kind, for users to fill in."""

from dagster_project.home import Home
from dagster_project.intake.kinds import KINDS, METER

# A meter file takes one column from each pair of alternatives; its template shows the usual choice.
_METER_HEADER = ["resource_id", "channel", "interval_start", "kw"]


def write_templates(home: Home) -> None:
    for kind in KINDS.values():
        header = _METER_HEADER if kind is METER else [column.name for column in kind.columns]
        home.write(f"templates/{kind.name}.csv", (",".join(header) + "\n").encode())
