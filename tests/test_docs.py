import re
import runpy

from support.command import REPOSITORY

from dagster_project.warehouse.dbt_project import manifest


def test_the_reference_pages_are_up_to_date():
    pages = runpy.run_path(str(REPOSITORY / "docs" / "generate.py"))["pages"]()
    assert [page.name for page, text in pages.items() if page.read_text(encoding="utf-8") != text] == []


def test_links_between_pages_lead_somewhere():
    pages = [REPOSITORY / "README.md", *REPOSITORY.glob("docs/**/*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())]
    assert len(links) > 10
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_links_to_a_section_name_one_of_its_pages_headings():
    def anchors(page):
        headings = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

    pages = [REPOSITORY / "README.md", *REPOSITORY.glob("docs/**/*.md")]
    links = [(page, *link) for page in pages for link in re.findall(r"\]\(([^)#:]*)#([^)]+)\)", page.read_text())]
    assert len(links) > 10
    assert [(page.name, to) for page, file, to in links if to not in anchors(page.parent / (file or page.name))] == []


def test_every_model_says_what_its_rows_are():
    nodes = [node for node in manifest()["nodes"].values() if node["resource_type"] in ("model", "seed")]
    assert [node["name"] for node in nodes if not node["description"]] == []
