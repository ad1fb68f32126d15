"""A tab that stays open while another report takes the place of its own."""

import shutil
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect
from support.browser import needs_chromium, opened

from dagster_project.audit.report import site
from dagster_project.warehouse.pointers import require_build

pytestmark = needs_chromium


@pytest.fixture(scope="module")
def reports(marked, tmp_path_factory):
    """Everybody's and then one RIP's, so that the second lacks data files of the first."""
    folder = tmp_path_factory.mktemp("reports")
    for name, rip in (("older", None), ("newer", "RIP")):
        site.write_report(marked.home, require_build(marked.home), folder / name, rip)
    return folder


@pytest.fixture
def folder(reports, tmp_path):
    return shutil.copytree(reports / "older", tmp_path / "report")


def renew(folder, report):
    site._replace(folder, shutil.copytree(report, folder.with_name("staged"), dirs_exist_ok=True))


class Caching(SimpleHTTPRequestHandler):
    def end_headers(self):
        self.send_header("Cache-Control", "max-age=3600")
        super().end_headers()


@contextmanager
def served(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Caching, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            with opened(folder / "index.html", f"http://127.0.0.1:{server.server_port}") as page:
                yield page
        finally:
            server.shutdown()


def from_disk(folder):
    return opened(folder / "index.html")


def to_events(page):
    page.get_by_role("link", name="Events", exact=True).click()
    expect(page.locator("h1")).to_have_text("Events and tests")


@pytest.mark.parametrize("shown", [from_disk, served])
def test_a_tab_left_alone_says_that_a_newer_report_exists_and_shows_it_when_asked(reports, folder, shown):
    with shown(folder) as page:
        page.clock.install()
        page.reload()
        to_events(page)
        renew(folder, reports / "older")
        assert page.evaluate("checkForNewer()") is False
        renew(folder, reports / "newer")
        page.clock.fast_forward("01:00")
        expect(page.get_by_role("status")).to_contain_text("A newer report exists, as of 2021-09-01 12:00")
        expect(page.locator("footer")).not_to_contain_text("for RIP only")
        page.get_by_role("button", name="Show it").click()
        expect(page.locator("footer")).to_contain_text("for RIP only")
        expect(page.locator("h1")).to_have_text("Events and tests")


@pytest.mark.parametrize("shown", [from_disk, served])
def test_a_link_opens_its_page_in_the_newer_report(reports, folder, shown):
    with shown(folder) as page:
        to_events(page)
        data_file = folder / "data" / page.evaluate("loaded.get('index').shards.events.E + '.js'")
        renew(folder, reports / "newer")
        assert not data_file.exists()
        page.get_by_role("link", name="E", exact=True).click()
        expect(page.locator("h1")).to_have_text("Event E")
        expect(page.get_by_role("status")).to_contain_text("This is the newer report")
        to_events(page)
        expect(page.get_by_role("status")).to_be_empty()


@pytest.mark.parametrize("is_reloaded", [False, True])
def test_a_tab_waits_for_a_report_that_is_being_written(reports, folder, monkeypatch, is_reloaded):
    with from_disk(folder) as page:
        to_events(page)
        with monkeypatch.context() as patch:
            patch.setattr(shutil, "move", lambda *_: 1 / 0)
            with pytest.raises(ZeroDivisionError):
                renew(folder, reports / "newer")
        page.get_by_role("link", name="E", exact=True).click()
        if is_reloaded:
            page.reload()
        expect(page.locator("h1")).to_have_text("A newer report is being written")
        renew(folder, reports / "newer")
        expect(page.locator("h1")).to_have_text("Event E")


def test_a_folder_that_was_copied_in_part_still_says_so(folder):
    for path in folder.glob(f"data/{'?' * 16}.js"):
        path.unlink()
    with from_disk(folder) as page:
        to_events(page)
        page.get_by_role("link", name="E", exact=True).click()
        expect(page.locator("main")).to_contain_text("is missing. Copy the whole folder.")
