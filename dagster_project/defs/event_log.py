"""Storing a run's events quickly. See benchmarks/event_log.py."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import dagster as dg
import sqlalchemy

_BUSY_TIMEOUT_S = 30


@contextmanager
def event_log_held_open(instance: dg.DagsterInstance) -> Iterator[None]:
    """For each event, Dagster's SQLite storage connects, reads its schema, compiles its SQL and syncs, several times.

    Here it keeps its connections. Each event is still committed by itself, so that the UI shows it at once.
    """
    storage: Any = instance.event_log_storage
    if not hasattr(storage, "path_for_shard") or "_connect" in vars(storage):  # not SQLite, or held already
        yield
        return
    connect_anew, has_index_columns = storage._connect, storage._has_asset_key_index_cols_on_connection
    engines: dict[str, sqlalchemy.Engine] = {}
    known: list[bool] = []

    @contextmanager
    def connect(shard: str) -> Iterator[sqlalchemy.Connection]:
        if shard not in engines:
            with connect_anew(shard):  # which makes its tables
                engines[shard] = _engine(storage.conn_string_for_shard(shard))
        with storage._db_lock, engines[shard].begin() as connection:
            yield connection

    def has_columns(connection: sqlalchemy.Connection) -> bool:
        known[:] = known or [has_index_columns(connection)]
        return known[0]

    quick = {"_connect": connect, "has_table": cache(storage.has_table)}
    quick["_has_asset_key_index_cols_on_connection"] = has_columns
    vars(storage).update(quick)
    try:
        yield
    finally:
        for name in quick:
            delattr(storage, name)
        for engine in engines.values():
            engine.dispose()


def _engine(url: str) -> sqlalchemy.Engine:
    options = {"timeout": _BUSY_TIMEOUT_S, "check_same_thread": False}
    engine = sqlalchemy.create_engine(url, poolclass=sqlalchemy.StaticPool, connect_args=options)
    with engine.connect() as connection:  # With a write-ahead log, a power cut may lose the last events, and no more.
        connection.exec_driver_sql("pragma synchronous = normal")
    return engine
