import pytest

from dagster_project.core import times
from dagster_project.core.times import parse_time


@pytest.fixture
def clock(request, monkeypatch):
    """Stands at the test module's AS_OF until a test sets it."""

    def set_to(now):
        monkeypatch.setattr(times, "now", lambda: parse_time(now))

    set_to(request.module.AS_OF)
    return set_to
