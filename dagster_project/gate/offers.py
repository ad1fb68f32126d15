"""The offers that the gate releases, and the hash by which a result is known."""

import hashlib
from collections.abc import Sequence

from dagster_project.warehouse.sql import Connection, literal
from dagster_project.warehouse.tables import csv_bytes


def released_filter(month: str, released: Sequence[str]) -> str:
    return f"month = {literal(month)} and aggregation_id in ({', '.join(map(literal, released)) or 'null'})"


def offers_query(month: str, released: Sequence[str]) -> str:
    return f"""
        select month, aggregation_id, rip, zone, locality, offer_mw
        from aggregation_ucap where {released_filter(month, released)} order by aggregation_id"""


def result_sha256(connection: Connection, month: str, released: Sequence[str]) -> str:
    """What makes a result the same: its offers and its resources' figures, whichever files they came from."""
    figures = f"""
        select resource_id, aggregation_id, round(icap_kw, 3) as icap_kw, round(ucap_kw, 3) as ucap_kw
        from resource_ucap where {released_filter(month, released)} order by resource_id"""
    content = csv_bytes(connection, offers_query(month, released)) + csv_bytes(connection, figures)
    return hashlib.sha256(content).hexdigest()
