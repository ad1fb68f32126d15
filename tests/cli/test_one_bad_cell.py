"""One bad cell in a whole portfolio holds one aggregation."""

import json
import shutil

import pytest
from support.command import SHARED, exported, needs_shared, read_csv, ucap


@needs_shared
@pytest.mark.slow
def test_a_bad_subscribed_load_holds_its_aggregation_and_the_other_six_are_published(tmp_path):
    shutil.copytree(SHARED / "cases/portfolio/inbox", tmp_path / "inbox", copy_function=shutil.copyfile)
    path = tmp_path / "inbox/enrollments/enrollments.csv"
    lines = path.read_text().splitlines(keepends=True)
    [at] = [at for at, line in enumerate(lines) if line.startswith("20008,") and ",2021-05," in line]
    lines[at] = lines[at].replace(",766,", ",766 tbc,")
    path.write_text("".join(lines))
    (tmp_path / "ucap.toml").write_text('first_month = "2021-04"')

    done = ucap("run", "--home", tmp_path, "--as-of", "2021-05-20 09:00", status=3)
    problem = f"inbox/enrollments/enrollments.csv, line {at + 1}, column subscribed_load_kw: '766 tbc'"
    assert f"Refused: {problem}" in done.stderr
    assert problem in ucap("status", "--home", tmp_path).stdout

    def offers(rows):
        return {row["aggregation_id"]: float(row["offer_mw"]) for row in rows if row["month"] == "2021-06"}

    expected = offers(read_csv((SHARED / "cases/portfolio/expected/aggregation_ucap.csv").read_text()))
    del expected["1002"]
    assert len(expected) == 6
    assert offers(read_csv((tmp_path / "published/2021-06/v1/ucap.csv").read_text())) == expected
    held = {
        path.parts[-3]: json.loads(path.read_text())["gate"]["held"]
        for path in tmp_path.glob("published/*/v1/manifest.json")
    }
    assert held == {"2021-04": [], "2021-05": ["1002"], "2021-06": ["1002"]}
    assert [row["resource_id"] for row in exported(tmp_path, "refused_rows")] == ["20008"]
