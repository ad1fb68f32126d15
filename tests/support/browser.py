"""The report in headless Chromium."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")


@contextmanager
def opened(index, served_at=None):
    """No script may fail, and nothing may be loaded from outside the report's folder."""
    folder = served_at or index.parent.as_uri()
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS).new_page()
        requests, errors = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(f"{folder}/{index.name}")
        yield page
    assert errors == []
    assert [url for url in requests if not url.startswith((folder, "data:"))] == []
