"""Whether a table that was built again has come out as it was, and for which events it has not."""

from dagster_project.warehouse.sql import Connection, column, text_list


def differ(cursor: Connection, one: str, other: str) -> bool:
    return bool(_keys_that_hash_differently(cursor, one, other, "null::varchar")) or _rows_differ(cursor, one, other)


def differing_events(cursor: Connection, one: str, other: str) -> set[str] | None:
    """None if the difference cannot be put down to some events."""
    events = _keys_that_hash_differently(cursor, one, other, "event_id")
    if None in events:
        return None
    others = (f"(from {name} where list_contains({text_list(events)}, event_id) is not true)" for name in (one, other))
    return None if _rows_differ(cursor, *others) else set(map(str, events))


def _keys_that_hash_differently(cursor: Connection, one: str, other: str, key: str) -> list[str | None]:
    summary = f"select {key} as key, count(*) as n, sum(hash(each_row)) as digest from {{}} as each_row group by 1"
    both = f"{summary.format(one)} union all {summary.format(other)}"
    return column(cursor, f"select distinct key from ({both}) group by key, n, digest having count(*) = 1")


def _rows_differ(cursor: Connection, one: str, other: str) -> bool:
    """Hashes can be the same by chance, so only the rows prove two tables equal. The quicker proof comes first."""
    in_order = f"from {one} as one_row positional join {other} as two_row where one_row is distinct from two_row"
    both = f"select *, 1 as _side from {one} union all select *, -1 from {other}"
    in_any_order = f"select * exclude (_side) from ({both}) group by all having sum(_side) != 0"
    return all(column(cursor, f"select exists ({test})") == [True] for test in (in_order, in_any_order))
