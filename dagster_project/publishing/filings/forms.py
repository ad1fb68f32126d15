"""Each filing's milestone and columns."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

PEAK_HOUR, PEAK_LOAD = "Peak Load Date Hour {}", "ACL kW for Peak Load Date Hour {}"


@dataclass(frozen=True)
class Form:
    """`fields` has the column under each heading. `reads_back_as` is the input kind that takes the filing in."""

    kind: str
    about: str
    milestone: str
    subject: str
    order: str
    fields: Mapping[str, str]
    reads_back_as: str | None = None

    @property
    def name(self) -> str:
        return f"{self.kind.replace('-', '_')}_filing"

    @property
    def model(self) -> str:
        return f"{self.name}_rows"


# What any filing can put in a template that asks for it.
ON_REQUEST = {"Resource ID": "resource_id", "TO Account Number": "account_number", "Load Zone": "zone"}
ON_REQUEST |= {
    "Resource Name": "resource_name",
    "Responsible Interface Party": "rip",
    "Aggregation ID": "aggregation_id",
}
# No news to NYISO, but a filing that was read back without them would undo them.
FROM_NYISO = {"NYISO Status": "nyiso_status", "Has History": "has_history"}
_DECLARED = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
FORMS = {kind: Form(kind, **form) for kind, form in _DECLARED.items()}
ENROLLMENT = FORMS["enrollment"]
