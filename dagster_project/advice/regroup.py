"""From a build to proposed moves, confirmed by the real models."""

import tempfile
from collections import Counter, defaultdict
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
from dagster_project.warehouse.sql import Connection, Row, column, connect, rows

_AGGREGATIONS = """
    select aggregation_id, rip, zone, locality, strike_price_usd_per_mwh, posted_factor is not null as is_posted,
        case
            when strike_price_usd_per_mwh is null then 'it has no strike price. Put one in inbox/strike_prices/'
            when offer_mw is null then 'its offer is unknown. `ucap status` says why'
            when aggregation_id in (select aggregation_id from holds where month = $month)
                then 'its offer is held. `ucap status` says why'
        end as skipped_because
    from aggregation_ucap join aggregation_factors using (month, aggregation_id)
    where month = $month order by aggregation_id"""
# In a home with no earlier enrollments, a site that is not said to be new would take a posted factor as it joined.
_MEMBERS = """
    select ucap.*, ucap.factor_basis != 'aggregation' and (
            accepted.has_history is false
            or exists (from enrollment_rows as earlier where accepted.period_no - earlier.period_no in (2, 3))
        ) as is_new
    from resource_ucap as ucap join accepted_scrs as accepted using (month, resource_id)
    where month = $month and list_contains($ids, ucap.aggregation_id) order by resource_id"""
_NOBODY_MAY_MOVE = (
    "no site may leave or join it. Spot-only sites stay, and where NYISO has posted a factor only sites that take the "
    "RIP's factor move. If a site is new, set has_history to false in its enrollment"
)
# A move holds for the rest of the period, and so must what has been sold for it.
_LATER = "month >= $month and period_no = (select period_no from auction_months where month = $month)"


@dataclass(frozen=True)
class Proposal:
    """The moves among the aggregations of one RIP, zone and strike price."""

    group: Row
    moves: list[tuple[str, str, str]]
    gain_mw: float = 0.0
    gain_usd: float | None = None


def propose(home: Home, build: Build, month: str) -> tuple[list[Proposal], dict[str, str]]:
    """The proposals, and why each aggregation that was skipped was."""
    with build.connect() as connection:
        groups, skipped = _groups(rows(connection, _AGGREGATIONS, {"month": month}))
        drafts = []
        for group in groups:
            members = rows(connection, _MEMBERS, {"month": month, "ids": group["aggregation_ids"]})
            problem = _problem(connection, month, group, members)
            ids = group["aggregation_ids"]
            for place, aggregation_id in enumerate(ids):
                if problem.is_barred[problem.free, place].all():
                    skipped[aggregation_id] = _NOBODY_MAY_MOVE
            moves = [
                (member["resource_id"], member["aggregation_id"], ids[place])
                for member, place in zip(members, best_grouping(problem), strict=True)
                if ids[place] != member["aggregation_id"]
            ]
            if moves:
                drafts.append(Proposal(group, moves))
        if not drafts:
            return [], skipped
        log_progress(f"Confirming {sum(len(draft.moves) for draft in drafts)} moves with the real models")
        after = _offers_with(home, build, month, [move for draft in drafts for move in draft.moves])
        proposals = []
        for draft in drafts:
            if proposal := _confirmed(connection, month, draft, after):
                proposals.append(proposal)
            else:
                reason = "the best moves that were found gain nothing in the real models, or leave a sale uncovered"
                skipped = dict.fromkeys(draft.group["aggregation_ids"], reason) | skipped
        return proposals, skipped


def _groups(aggregations: list[Row]) -> tuple[list[Row], dict[str, str]]:
    """The sets of aggregations between which sites may move, and why each of the others is in none."""
    skipped = {each["aggregation_id"]: each["skipped_because"] for each in aggregations if each["skipped_because"]}
    alike = defaultdict(list)
    for each in aggregations:
        if not each["skipped_because"]:
            alike[each["rip"], each["zone"], each["strike_price_usd_per_mwh"]].append(each)
    groups = []
    for (rip, zone, strike_price), found in alike.items():
        ids = [each["aggregation_id"] for each in found]
        if len(ids) == 1:
            skipped[ids[0]] = (
                f"{rip} has no other aggregation to move sites to in zone {zone} with a strike price of "
                f"${strike_price:g}/MWh"
            )
        else:
            posted_ids = {each["aggregation_id"] for each in found if each["is_posted"]}
            place = {"rip": rip, "zone": zone, "locality": found[0]["locality"]}
            groups.append(place | {"aggregation_ids": ids, "posted_ids": posted_ids})
    return groups, skipped


def _is_barred(member: Row, target: str, posted_ids: set[str]) -> bool:
    """A posted factor belongs to the members with history that NYISO saw, so none of those may leave or join."""
    if target == member["aggregation_id"]:
        return False
    touches_posted = target in posted_ids or member["aggregation_id"] in posted_ids
    return bool(member["spot_only"] or (touches_posted and not member["is_new"]))


def _problem(connection: Connection, month: str, group: Row, members: list[Row]) -> Group:
    ids, posted_ids = group["aggregation_ids"], group["posted_ids"]
    given = {"month": month, "ids": ids}
    # The others' factor is posted or the RIP's, so no move changes their UCAP.
    pooled_ids = {
        member["resource_id"]
        for member in members
        if member["factor_basis"] == "aggregation" and member["aggregation_id"] not in posted_ids
    }
    hours = rows(
        connection,
        """select event_id, epoch(hour) as hour, resource_id, reduction_kw, declared_kw from performance_hours
        where resource_id in (select unnest($pooled::varchar[]))
            and (select period_no from auction_months where month = $month) - period_no in (2, 3)""",
        {"month": month, "pooled": sorted(pooled_ids)},
    )
    columns = {key: index for index, key in enumerate(sorted({(hour["event_id"], hour["hour"]) for hour in hours}))}
    index_of = {member["resource_id"]: index for index, member in enumerate(members)}
    features = np.zeros((len(members), 2 + 2 * len(columns)))
    for index, member in enumerate(members):
        is_pooled = member["resource_id"] in pooled_ids
        features[index, int(is_pooled)] = (
            member["icap_kw"] * member["accreditation_factor"] if is_pooled else member["ucap_kw"]
        )
    for hour in hours:
        at = 2 + columns[hour["event_id"], hour["hour"]]
        features[index_of[hour["resource_id"]], [at, at + len(columns)]] = hour["reduction_kw"], hour["declared_kw"]
    [rules] = rows(connection, "from rules where month = ?", [month])
    query = f"""
        select aggregation_id, least(max(coalesce(sales_kw, 0)), max(offer_kw) filter (month = $month)) as kept_kw
        from aggregation_positions where {_LATER} and list_contains($ids, aggregation_id) group by all order by all"""
    kept_kw = np.array([row["kept_kw"] for row in rows(connection, query, given)])
    return Group(
        features,
        list(Counter(event_id for event_id, _ in columns).values()),
        start=np.array([ids.index(member["aggregation_id"]) for member in members]),
        least_steps=np.ceil((kept_kw / rules["offer_step_kw"]).round(6)).astype(np.int64),
        is_barred=np.array([[_is_barred(member, target, posted_ids) for target in ids] for member in members]),
        step_kw=rules["offer_step_kw"],
        counted_hours=int(rules["counted_event_hours"]),
    )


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
    query = "select usual_usd_per_kw_month from month_prices where month = ? and locality = ?"
    [price] = column(connection, query, [month, draft.group["locality"]])
    gain_usd = None if price is None else round(gain_kw * price, 2)
    return Proposal(draft.group, draft.moves, round(gain_kw / 1000, 6), gain_usd) if gain_kw > 0 else None
