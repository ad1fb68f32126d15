import pytest
from support.scenario import Scenario

from dagster_project.warehouse import building


@pytest.mark.slow
def test_a_home_with_no_files_builds_a_calendar_and_nothing_else_even_if_memory_first_runs_out(tmp_path, monkeypatch):
    call, calls = building._call, []

    def fail_once(build, arguments, how):
        calls.append(arguments)
        if len(calls) == 1:
            raise building.DbtOutOfMemory("dbt ran out of memory")
        return call(build, arguments, how)

    monkeypatch.setattr(building, "_call", fail_once)
    scenario = Scenario(tmp_path)
    scenario.write()
    (tmp_path / "inbox/loss_factors/rows.csv").unlink()
    results = scenario.build("2021-05-01 00:00")
    assert ["--vars" in arguments for arguments in calls] == [False, True]
    assert results.one("calendar", milestone="enrollment", subject="2021-06")["closes_at"] == "2021-05-06 17:00"
    for table in ("file_quality", "peak_hours", "acl", "calls", "rip_factors", "verified_acl", "aggregation_ucap"):
        assert results.rows(table) == []
