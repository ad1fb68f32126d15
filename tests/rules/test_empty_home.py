from support.scenario import Scenario


def test_a_home_with_no_files_builds_a_calendar_and_nothing_else(tmp_path):
    scenario = Scenario(tmp_path)
    scenario.write()
    (tmp_path / "inbox/loss_factors/rows.csv").unlink()
    results = scenario.build("2021-05-01 00:00")
    assert results.one("calendar", milestone="enrollment", subject="2021-06")["closes_at"] == "2021-05-06 17:00"
    for table in ("file_quality", "peak_hours", "acl", "calls", "rip_factors", "verified_acl", "aggregation_ucap"):
        assert results.rows(table) == []
