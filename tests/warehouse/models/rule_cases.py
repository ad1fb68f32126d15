"""Many cases in one build, each with its setup beside its assertions.

A case is a generator that is given the module's scenario. What it adds first arrives at the start. After
`yield "2021-05-06 17:00"`, what it adds arrives at that time. `results = yield` waits for the build.
"""

from collections import defaultdict

import pytest

from dagster_project.core.times import parse_time
from dagster_project.store.ledger import Decision, Ledger


class Cases:
    """The module provides the fixture `results`, by calling `build`."""

    def __init__(self):
        self._makers = {}
        self._running = {}

    def __call__(self, case):
        self._makers[case] = case

        def test(results):
            self._finish(case, results)

        return test

    def each(self, table):
        """One case for each entry. It is given the scenario, the entry's name, and the entry's values."""

        def register(case):
            for name, values in table.items():
                self._makers[case, name] = lambda scenario, name=name, values=values: case(scenario, name, *values)

            @pytest.mark.parametrize("name", table)
            def test(results, name):
                self._finish((case, name), results)

            return test

        return register

    def build(self, scenario, as_of, start=None):
        self._running = {key: make(scenario) for key, make in self._makers.items()}
        due = defaultdict(list, {start or as_of: list(self._running.values())})
        while due:
            now = min(due, key=parse_time)
            for case in due.pop(now):
                if later := next(case):
                    due[later].append(case)
            scenario.arrive(now)
        return scenario.build(as_of)

    def _finish(self, key, results):
        with pytest.raises(StopIteration):
            self._running[key].send(results)


def decide(scenario, at, action, subject, seen="", month=None):
    Ledger(scenario.home).append(
        parse_time(at), decisions=[Decision(action, subject, "Operations desk", "checked", seen, month)]
    )


def column(results, table, name, /, **equal):
    return [row[name] for row in results.rows(table, **equal)]


def statuses(results, resource_id, year=2021):
    """May to October by initials: Accepted, Rejected, Pending, Denied, or a dash with no row in force."""
    found = {row["month"]: row["status"] for row in results.rows("acl", resource_id=resource_id)}
    return "".join(found.get(f"{year}-{month:02}", "-")[0].upper() for month in range(5, 11))


def respond(scenario, event_id, resource_id, hour_list, metered_kw, file="rows.csv", **fields):
    for hour, kw in zip(hour_list, metered_kw, strict=True):
        scenario.add("responses", file, event_id=event_id, resource_id=resource_id, hour=hour, metered_kw=kw, **fields)
