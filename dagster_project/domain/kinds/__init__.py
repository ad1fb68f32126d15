"""Every input kind. One declaration for each drives reading, templates and the docs."""

from dagster_project.core.errors import UsageError
from dagster_project.domain.kinds.market import MARKET_KINDS
from dagster_project.domain.kinds.schema import Kind
from dagster_project.domain.kinds.ucap import UCAP_KINDS

KINDS = {kind.name: kind for kind in UCAP_KINDS} | MARKET_KINDS
METER, ENROLLMENTS = KINDS["meter"], KINDS["enrollments"]


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise UsageError(f"{name!r} is not an input kind. The kinds are {', '.join(sorted(KINDS))}.")
    return KINDS[name]
