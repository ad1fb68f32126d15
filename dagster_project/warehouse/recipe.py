"""What a build is made from."""

from dataclasses import dataclass
from datetime import datetime

from dagster_project.core.project import code_sha256
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger


@dataclass(frozen=True)
class Recipe:
    """All that decides a build's content."""

    as_of: str
    ledger_position: int
    ledger_sha256: str | None
    code_sha256: str
    live_from: str | None
    first_month: str | None


def recipe_for(home: Home, ledger: Ledger, as_of: datetime) -> Recipe:
    live_from = home.settings.live_from
    return Recipe(
        as_of=as_of.isoformat(),
        ledger_position=ledger.position,
        ledger_sha256=ledger.head_sha256,
        code_sha256=code_sha256(),
        live_from=live_from.isoformat() if live_from else None,
        first_month=home.settings.first_month,
    )
