"""`ucap report` writes only into a folder that is new, empty or a report."""

import pytest
from support.command import ucap
from support.small_home import tree

REPORTS_INDEX = 'ucapData("index",{});'


@pytest.mark.parametrize(
    "files",
    [
        {"data/index.js": "mine", "index.html": "mine", "style.css": "mine", "working.xlsx": "mine"},
        {"data/index.js": "", "style.css": "mine"},
        {"data/index.js": REPORTS_INDEX, "index.html": "mine"},
        {"working.xlsx": "mine"},
    ],
)
def test_a_users_folder_is_left_as_it_is(marked, tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    before = tree(tmp_path, ".")
    assert "is not a report" in ucap("report", "-o", tmp_path, *marked.at_home, status=2).stderr
    assert tree(tmp_path, ".") == before


def test_one_rips_report_is_not_put_where_the_service_writes_everybodys(marked):
    done = ucap("report", "--rip", "RIP", "-o", marked.folder / "report", *marked.at_home, status=2)
    assert "Name another folder" in done.stderr
