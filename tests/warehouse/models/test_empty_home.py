import pytest
from support.scenario import Scenario

from dagster_project.warehouse import dbt


@pytest.mark.slow
def test_a_home_with_no_files_builds_a_calendar_and_nothing_else_even_if_memory_first_runs_out(tmp_path, monkeypatch):
    build, limits = dbt._build, []
    too_little = dbt.DbtOutOfMemory("dbt ran out of memory")

    def fail_once(*arguments):
        limits.append(arguments[-1])
        return ({}, too_little) if len(limits) == 1 else build(*arguments)

    monkeypatch.setattr(dbt, "_build", fail_once)
    monkeypatch.setattr(dbt, "replay", lambda *arguments: None)
    scenario = Scenario(tmp_path)
    scenario.write()
    (tmp_path / "inbox/loss_factors/rows.csv").unlink()
    results = scenario.build("2021-05-01 00:00")
    assert len(set(limits)) == 2
    assert results.one("calendar", milestone="enrollment", subject="2021-06")["closes_at"] == "2021-05-06 17:00"
    for table in ("file_quality", "peak_hours", "acl", "calls", "rip_factors", "verified_acl", "aggregation_ucap"):
        assert results.rows(table) == []
