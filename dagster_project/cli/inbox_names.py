"""Where in the inbox a file that is named on the command line belongs."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from dagster_project.core.errors import UsageError
from dagster_project.domain.kinds import KINDS, kind_named
from dagster_project.domain.kinds.workbook import WORKBOOK
from dagster_project.intake.refusal import Refusal

KindOption = Annotated[
    str | None, typer.Option("--kind", metavar="KIND", help="The inbox folder that it is for. Else the one it is in.")
]


def name_in_inbox(file: Path, kind: str | None, taken: Collection[str] = ()) -> str:
    """Its kind's folder is the one in an inbox, or else one of the two above it.

    Outside an inbox, it is the one of `taken` that has its name. Failing all that, its tabs may show it as a workbook.
    """
    kinds = [*KINDS, WORKBOOK] if kind is None else [kind if kind == WORKBOOK else kind_named(kind).name]
    parts = (file.parent.resolve() / file.name).parts
    folders = [at for at in range(1, len(parts) - 1) if parts[at] in kinds]
    if in_inbox := [at for at in folders if parts[at - 1] == "inbox"]:
        return "/".join(parts[in_inbox[-1] :])
    near = ["/".join(parts[at:]) for at in folders if at >= len(parts) - 3]
    name = near[-1] if near else kind and f"{kind}/{file.name}"
    if name and (name in taken or name.count("/") > 1):
        return name
    kinds = [name.partition("/")[0]] if name else kinds
    alike = sorted(each for each in taken if each.endswith(f"/{file.name}") and each.partition("/")[0] in kinds)
    if alike[1:]:
        raise UsageError(f"{file} could replace {' or '.join(alike[:5])}. Give --kind, or put it in such folders.")
    if name := alike[0] if alike else name or (f"{WORKBOOK}/{file.name}" if _has_tabs_of_kinds(file) else None):
        return name
    raise UsageError(f"{file} is not in the folder of a kind. Give --kind, one of {', '.join(sorted(kinds))}.")


def _has_tabs_of_kinds(file: Path) -> bool:
    from dagster_project.intake.inbox.workbook import tabs_of

    with suppress(Refusal):
        return bool(tabs_of(file).kinds)
    return False
