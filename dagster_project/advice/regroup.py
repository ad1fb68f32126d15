"""From a build to proposed moves, confirmed by the real models."""

import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dagster_project.advice.group import Group
from dagster_project.advice.search import best_grouping
from dagster_project.core.progress import log_progress
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.warehouse.building import build_up_to
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.inputs import load_inputs
from dagster_project.warehouse.sql import Connection, Row, connect, rows

# A posted factor belongs to the members that NYISO saw, and a held offer is not to be relied on.
_GROUPS = """
    select rip, zone, locality, strike_price_usd_per_mwh, list(aggregation_id order by aggregation_id)
        as aggregation_ids
    from aggregation_ucap join aggregation_factors using (month, aggregation_id)
    where month = $month and posted_factor is null and offer_mw is not null and strike_price_usd_per_mwh is not null
        and aggregation_id not in (select aggregation_id from holds where month = $month and aggregation_id is not null)
    group by all having count(*) > 1 order by all"""
# A move holds for the rest of the period, and so must what has been sold for it.
_LATER = "month >= $month and period_no = (select period_no from auction_months where month = $month)"


@dataclass(frozen=True)
class Proposal:
    """The moves among the aggregations of one RIP, zone and strike price."""

    group: Row
    moves: list[tuple[str, str, str]]
    gain_mw: float = 0.0
    gain_usd: float | None = None


def propose(home: Home, build: Build, month: str) -> list[Proposal]:
    with build.connect() as connection:
        drafts = [_search(connection, month, group) for group in rows(connection, _GROUPS, {"month": month})]
        drafts = [draft for draft in drafts if draft.moves]
        if not drafts:
            return []
        log_progress(f"Confirming {sum(len(draft.moves) for draft in drafts)} moves with the real models")
        after = _offers_with(home, build, month, [move for draft in drafts for move in draft.moves])
        return [proposal for draft in drafts if (proposal := _confirmed(connection, month, draft, after))]


def _search(connection: Connection, month: str, group: Row) -> Proposal:
    ids = group["aggregation_ids"]
    given = {"month": month, "ids": ids}
    chosen = "from resource_ucap where month = $month and list_contains($ids, aggregation_id)"
    members = rows(connection, f"{chosen} order by resource_id", given)
    hours = rows(
        connection,
        f"""select event_id, epoch(hour) as hour, resource_id, reduction_kw, declared_kw from performance_hours
        where resource_id in (select resource_id {chosen} and factor_basis = 'aggregation')
            and (select period_no from auction_months where month = $month) - period_no in (2, 3)""",
        given,
    )
    columns = {key: index for index, key in enumerate(sorted({(hour["event_id"], hour["hour"]) for hour in hours}))}
    index_of = {member["resource_id"]: index for index, member in enumerate(members)}
    features = np.zeros((len(members), 2 + 2 * len(columns)))
    for index, member in enumerate(members):
        has_history = member["factor_basis"] == "aggregation"
        features[index, int(has_history)] = (
            member["icap_kw"] * member["accreditation_factor"] if has_history else member["ucap_kw"]
        )
    for hour in hours:
        at = 2 + columns[hour["event_id"], hour["hour"]]
        features[index_of[hour["resource_id"]], [at, at + len(columns)]] = hour["reduction_kw"], hour["declared_kw"]
    [rules] = rows(connection, "from rules where month = ?", [month])
    query = f"""
        select aggregation_id, least(max(coalesce(sales_kw, 0)), max(offer_kw) filter (month = $month)) as kept_kw
        from aggregation_positions where {_LATER} and list_contains($ids, aggregation_id) group by all order by all"""
    kept_kw = np.array([row["kept_kw"] for row in rows(connection, query, given)])
    problem = Group(
        features,
        list(Counter(event_id for event_id, _ in columns).values()),
        start=np.array([ids.index(member["aggregation_id"]) for member in members]),
        least_steps=np.ceil((kept_kw / rules["offer_step_kw"]).round(6)).astype(np.int64),
        is_fixed=np.array([member["spot_only"] for member in members]),
        step_kw=rules["offer_step_kw"],
        counted_hours=int(rules["counted_event_hours"]),
    )
    placed = zip(members, best_grouping(problem), strict=True)
    moves = [(m["resource_id"], m["aggregation_id"], ids[to]) for m, to in placed if ids[to] != m["aggregation_id"]]
    return Proposal(group, moves)


def _offers_with(home: Home, build: Build, month: str, moves: list[tuple[str, str, str]]) -> dict[tuple[str, str], Row]:
    with tempfile.TemporaryDirectory() as folder:
        trial = Build.start(Path(folder), build.recipe)
        load_inputs(home, Ledger(home, build.recipe.ledger_position), trial)
        with connect(trial.warehouse) as connection:
            connection.execute("""
                insert into inputs.files by name
                select 'proposal' as name, 'proposal' as source_id, 'loaded' as status, count(*) + 1 as file_no,
                    as_of() as arrived_at
                from inputs.files""")
            connection.execute(
                """insert into inputs.aggregation_moves by name
                select ? as month, unnest(?) as resource_id, unnest(?) as aggregation_id, 'proposal' as source_id, 1
                    as line""",
                [month, [move[0] for move in moves], [move[2] for move in moves]],
            )
        build_up_to(trial, "aggregation_ucap")
        with trial.connect() as connection:
            return {(row["month"], row["aggregation_id"]): row for row in rows(connection, "from aggregation_ucap")}


def _confirmed(
    connection: Connection, month: str, draft: Proposal, after: dict[tuple[str, str], Row]
) -> Proposal | None:
    """None unless the models show a gain, and every sale of this month and the later ones is as well covered as
    before."""
    query = f"from aggregation_positions where {_LATER} and list_contains($ids, aggregation_id)"
    gain_kw = 0.0
    for before in rows(connection, query, {"month": month, "ids": draft.group["aggregation_ids"]}):
        offer = after.get((before["month"], before["aggregation_id"]), {})
        offer_kw = round((offer.get("offer_mw") or 0) * 1000, 6)
        free_kw = (offer.get("ucap_kw") or 0) - offer.get("spot_only_ucap_kw", 0)
        was_free_kw = (before["ucap_kw"] or 0) - before["spot_only_kw"]
        if offer_kw < min(before["sales_kw"] or 0, before["offer_kw"] or 0) - 1e-6:
            return None
        if free_kw < min(before["outside_spot_kw"], was_free_kw) - 1e-6:
            return None
        gain_kw += offer_kw - before["offer_kw"] if before["month"] == month else 0
    prices = rows(connection, "from latest_spot_prices where locality = ?", [draft.group["locality"]])
    gain_usd = round(gain_kw * prices[0]["price_usd_per_kw_month"], 2) if prices else None
    return Proposal(draft.group, draft.moves, round(gain_kw / 1000, 6), gain_usd) if gain_kw > 0 else None
