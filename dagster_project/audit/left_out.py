"""What we have, and a file of NYISO's figures does not."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from dagster_project.warehouse.sql import Row

Key = tuple[str, str]  # whom a row is about, and its month, period or event


def left_out(given: Mapping[Key, Row], ours: Mapping[Key, Row], figures: tuple[str, ...]) -> Iterator[tuple[Key, str]]:
    """Each figure of ours that the file gives for another site or aggregation of the same RIP and month or event.

    A figure of 0 is not missed, and neither is that of a site that is not accepted.
    """
    rips: dict[tuple[str, str], set[str | None]] = defaultdict(set)
    for (subject, when), row in given.items():
        for figure in figures:
            if row[figure] is not None:
                rips[when, figure].add(ours.get((subject, when), {}).get("rip"))
    for key, own in sorted(ours.items()):
        if own.get("status", "accepted") != "accepted":
            continue
        for figure in figures:
            named = rips.get((key[1], figure), set())
            # If we know none of the file's sites, it could be any RIP's.
            is_covered = own["rip"] in named or named == {None}
            is_expected = own[figure] != 0 and (own[figure] is not None or figure.endswith("_usd"))
            if is_covered and is_expected and given.get(key, {}).get(figure) is None:
                yield key, figure


def events_left_out(given: Mapping[Key, Row], payments: Mapping[Key, Row]) -> list[str]:
    """The events with no row at all, of the months and RIPs whose other events the file has."""
    covered = {(payments[key]["month"], payments[key]["rip"]) for key in given if key in payments}
    earning = {
        event_id
        for (_, event_id), own in payments.items()
        if (own["month"], own["rip"]) in covered and (own["energy_usd"] != 0 or own["guarantee_usd"] != 0)
    }
    return sorted(earning - {event_id for _, event_id in given})
