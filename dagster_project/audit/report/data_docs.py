"""Great Expectations' Data Docs: its renderer and its view, in a page of ours that needs no network."""

import gzip
import html
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dagster_project.gate.suites import import_great_expectations

DATA_DOCS = "data_docs"


def write_data_docs(validations: Mapping[str, Path], report: Path) -> list[dict[str, Any]]:
    """A page for each suite in the files, whose keys go before their suites' names. Returns what each page holds."""
    import_great_expectations()
    from great_expectations.core.expectation_validation_result import ExpectationSuiteValidationResultSchema
    from great_expectations.render.renderer.page_renderer import ValidationResultsPageRenderer
    from great_expectations.render.view.view import DefaultJinjaPageView

    renderer = ValidationResultsPageRenderer()
    view: Any = DefaultJinjaPageView(custom_views_directory=Path(__file__).parent)
    suites = []
    for prefix, path in validations.items():
        for result in json.loads(gzip.decompress(path.read_bytes())):
            name, outcomes = prefix + result["suite_name"], result["results"]
            codes = [_make_presentable(outcome) for outcome in outcomes]
            met, page = sum(outcome["success"] for outcome in outcomes), f"{DATA_DOCS}/{name}.html"
            suites.append({"suite": name, "page": page, "met": met, "expectations": len(outcomes), "codes": codes})
            document = renderer.render(ExpectationSuiteValidationResultSchema().load(result))
            text = view.render(document, "data_docs.j2", **suites[-1], about=result["meta"])
            (report / page).write_text(text, encoding="utf-8")
    return suites


def _make_presentable(outcome: dict[str, Any]) -> str:
    """The view takes values and descriptions for HTML, and shows no `meta`. Returns the check's code."""
    config, code = outcome["expectation_config"], str(outcome["expectation_config"]["meta"]["code"])
    terms = {name: value for name, value in config["kwargs"].items() if name not in ("batch_id", "row_condition")}
    stated = f"{config['type']}({', '.join(f'{name}={json.dumps(value)}' for name, value in terms.items())})"
    rows = f" Rows checked: {outcome['result']['element_count']:,}" if "element_count" in outcome["result"] else ""
    config["description"] = (
        f'<a href="../index.html#/findings/{code}">{code}</a>: {_as_text(config["description"])}'
        f"<code>{_as_text(stated)}{rows}</code>"
    )
    outcome["result"] = json.loads(_as_text(json.dumps(outcome["result"])))
    return code


def _as_text(text: str) -> str:
    return html.escape(text, quote=False).replace("$", "&#36;")
