"""Data Docs and kept validation results in the report, and the sources in its lineage."""

import gzip
import json
import shutil
from dataclasses import replace

import duckdb
import pytest
from playwright.sync_api import expect
from support.browser import needs_chromium, opened
from support.command import ucap
from support.small_home import AS_OF, small_home

from dagster_project.audit.report import lineage
from dagster_project.audit.report.data_docs import write_data_docs
from dagster_project.audit.report.site import write_report
from dagster_project.gate.checks import all_checks
from dagster_project.gate.validation import validate
from dagster_project.store.objects import file_sha256
from dagster_project.store.publications import Publications
from dagster_project.warehouse.dbt_project import manifest
from dagster_project.warehouse.pointers import require_build

TEXTS = ["<script>document.title='x'</script>", '<img src="x.png">', "$$5 ${column} $PARAMETER", "{{ 6 * 7 }} &lt;"]


@pytest.fixture(scope="module")
def s(tmp_path_factory):
    s = small_home(tmp_path_factory.mktemp("data_docs"))
    s.arrive(AS_OF)
    ucap("run", "--home", s.folder, "--as-of", AS_OF, status=3)  # HELD is held
    s.last, s.report = require_build(s.home), s.folder / "report"
    write_report(s.home, s.last, s.report)
    return s


@needs_chromium
def test_the_gate_leads_to_every_suite_and_nothing_is_asked_of_the_web(s):
    results = json.loads(gzip.decompress(s.last.validations.read_bytes()))
    with opened(s.report / "index.html") as page:
        page.get_by_role("link", name="Gate", exact=True).click()
        expect(page.locator("main")).to_contain_text("Data Docs show results before waivers")
        page.locator("summary").click()
        assert sorted(page.locator(".suites li").all_inner_texts()) == sorted(
            "{} {successful_expectations} of {evaluated_expectations}".format(r["suite_name"], **r["statistics"])
            for r in results
        )
        codes = set()
        for address in page.locator(".suites a").evaluate_all("links => links.map(link => link.href)"):
            page.goto(address)
            assert "://" not in page.content()
            codes.update(page.locator("td a").all_inner_texts())
        assert codes == {check.code for check in all_checks()}


@needs_chromium
@pytest.mark.parametrize(("code", "failed"), [("peak_reading_missing", 1), ("peak_readings_flat", 0)])
def test_a_check_and_its_suite_lead_to_each_other(s, code, failed):
    with opened(s.report / "index.html") as page:
        page.get_by_role("link", name="Gate", exact=True).click()
        page.get_by_role("link", name=code, exact=True).click()
        expect(page.locator("h1")).to_have_text(code)
        page.get_by_role("link", name="acl_quality").click()
        expect(page.get_by_role("row").filter(has_text=code).locator(".fa-times")).to_have_count(failed)
        page.get_by_role("link", name=code, exact=True).click()
        expect(page.locator("h1")).to_have_text(code)


@needs_chromium
@pytest.mark.parametrize("is_pair", [False, True])
def test_values_stay_text(tmp_path, is_pair):
    check = next(check for check in all_checks() if check.code == "resource_rejected")
    labels = dict.fromkeys(("month", "capability_period", "aggregation_id", "detail"), "null")
    check = replace(check, table="texts", subject="status", where="true", description=TEXTS[2], **labels)
    if is_pair:
        pair = {"column_A": "status", "column_B": "other"}
        check = replace(check, type="expect_column_pair_values_to_be_equal", kwargs=pair)
    connection = duckdb.connect()
    connection.execute("create table texts as select unnest(?) as status, 'b' as other", [TEXTS])
    (kept := tmp_path / "kept.gz").write_bytes(validate(connection, [check]).compressed_results())
    (tmp_path / "data_docs").mkdir()
    [suite] = write_data_docs({"market.": kept}, tmp_path)
    (tmp_path / "index.html").touch()
    with opened(tmp_path / "index.html") as page:
        page.goto((tmp_path / suite["page"]).as_uri())
        expect(page.locator("h1")).to_have_text("market.texts")
        expect(page.locator("main")).to_contain_text(f"{check.code}: {TEXTS[2]}")
        for text in TEXTS:
            expect(page.locator("td table")).to_contain_text(text)
        assert page.locator("script, img").count() == 0


@needs_chromium
def test_a_published_month_links_to_the_results_that_its_manifest_names(s):
    version = Publications(s.home).versions[0]
    with opened(s.report / "index.html") as page:
        page.evaluate("month => { location.hash = `#/offers/${month}` }", version.month)
        with page.expect_download() as download:
            page.get_by_role("link", name="validation results").click()
        assert file_sha256(download.value.path()) == version.manifest["gate"]["validations_sha256"]


def test_a_report_for_one_rip_has_none_and_leaves_none_of_an_earlier_report(s, tmp_path):
    folder = shutil.copytree(s.report, tmp_path / "report")
    (folder / "data_docs/notes.txt").write_text("mine")
    write_report(s.home, s.last, folder, rip="RIP")
    assert [path.name for path in (folder / "data_docs").iterdir()] == ["notes.txt"]
    assert "data_docs" not in (folder / "data/index.js").read_text()


def test_lineage_names_only_tables_that_exist_and_passes_through_a_model_that_has_none(s, monkeypatch):
    tables = lineage.lineage(s.last)
    assert {parent for table in tables.values() for parent in table["parents"]} <= set(tables)
    assert (tables["inputs.meter"]["is_inbox"], tables["inputs.files"]["is_inbox"]) == (True, False)
    parents, offer = manifest()["parent_map"], "model.ucap.aggregation_ucap"
    between = parents | {offer: ["model.ucap.ephemeral"], "model.ucap.ephemeral": parents[offer]}
    monkeypatch.setattr(lineage, "manifest", lambda: manifest() | {"parent_map": between})
    assert lineage.lineage(s.last) == tables
