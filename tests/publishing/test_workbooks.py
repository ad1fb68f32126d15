"""A workbook is left alone only if it is what would be written."""

import openpyxl
import pytest

from dagster_project.publishing import workbooks
from dagster_project.publishing.workbooks import Workbooks, write_changed
from dagster_project.store.home import Home
from dagster_project.warehouse.sql import connect


def write(folder, kw, force=False):
    """How many were written, and the figure that the workbook then has."""
    books = Workbooks("site_workbooks", "", ("site",), "select 'A'", {"Load": f"select 'A' as site, {kw} as kw"})
    _, written = write_changed(Home(folder), connect(), books, force)
    return written, openpyxl.load_workbook(folder / "workbooks/sites/A.xlsx").active["A2"].value


def test_new_rows_a_new_release_and_force_each_write_it_again(tmp_path, monkeypatch):
    assert [write(tmp_path, 1), write(tmp_path, 1), write(tmp_path, 2)] == [(1, 1), (0, 1), (1, 2)]
    (tmp_path / "workbooks/sites/A.xlsx").write_bytes(b"")
    assert write(tmp_path, 2, force=True) == (1, 2)
    monkeypatch.setattr(workbooks, "code_sha256", lambda: "the next release")
    assert [write(tmp_path, 2), write(tmp_path, 2)] == [(1, 2), (0, 2)]


def test_a_figure_that_a_killed_run_wrote_goes_when_it_is_withdrawn(tmp_path, monkeypatch):
    def write_and_die(home, name, content):
        really_write(home, name, content)
        if name.endswith(".xlsx"):
            raise KeyboardInterrupt

    write(tmp_path, 1)
    really_write = Home.write
    monkeypatch.setattr(Home, "write", write_and_die)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path, 2)
    monkeypatch.undo()
    assert write(tmp_path, 1) == (1, 1)
