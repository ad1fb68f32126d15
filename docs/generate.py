"""Writes docs/reference/ from the files that the pipeline reads. Run it with `make docs`."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import typer
import yaml

from dagster_project.cli import app
from dagster_project.core.project import DBT_DIR, seed_rows
from dagster_project.domain.kinds import KINDS, MARKET_KINDS
from dagster_project.gate.checks import EFFECTS, all_checks, market_checks

FOLDER = Path(__file__).parent / "reference"
FINDINGS = [
    ("code, rule, what_to_do", "The check, the section behind it, and the remedy"),
    ("severity", "hold or warning"),
    ("subject, capability_period, month, detail", "What it is about"),
    ("observed, limit", "The value that was seen, and what was expected"),
    ("aggregation_id", "The aggregation concerned. A hold with none holds every month"),
    ("finding_id, is_waivable", "What to pass to `ucap waive`, and whether that is allowed"),
    ("waived_by, waiver_reason", "Set once it has been waived"),
]
NEEDS = {"value": "yes", "header": "may be blank", "nothing": "no"}
# How a model's `sections` begin, and the title of each document's part of the index.
DOCUMENTS = {
    "MST ": "Market Services Tariff (MST)",
    "ICAP Manual ": "ICAP Manual, SCR sections of 2014",
    "EDRP Manual ": "EDRP Manual",
    "Training: ": "SCR training course of 2022",
    "2003 ICAP Manual ": "ICAP Manual of 2003, for the market",
}


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines)


def inputs() -> list[str]:
    parts = [
        "# Input kinds",
        "Each kind has a folder in `inbox/`. Keys are in bold. Every kind also takes `submitted_at`.",
    ]
    for name, kind in sorted(KINDS.items(), key=lambda item: (item[0] in MARKET_KINDS, item[0])):
        groups = "".join(f" It needs {' or '.join(f'`{column}`' for column in group)}." for group in kind.one_of)
        rows = [
            (f"**{c.heading}**" if c.is_key else c.heading, NEEDS[c.need], c.type.form, c.about + default(c.default))
            for c in kind.own_columns
        ]
        groups += " For the [market](../market.md) only." * (name in MARKET_KINDS)
        parts += [f"## {name}", kind.about + groups, table(["Column", "Needed", "Form", "Meaning"], rows)]
    return parts


def default(value: object) -> str:
    return f". Blank means {value}" if value else ""


@cache
def models() -> list[dict[str, Any]]:
    """Every model and seed, as its YAML describes it."""
    paths = [*sorted(DBT_DIR.glob("models/**/_models.yml")), DBT_DIR / "seeds" / "_seeds.yml"]
    return [model for path in paths for listed in yaml.safe_load(path.read_text("utf-8")).values() for model in listed]


@cache
def terms() -> dict[str, str]:
    text = (DBT_DIR / "models" / "_terms.md").read_text("utf-8")
    return dict(re.findall(r"{% docs (\w+) %}\s*(.*?)\s*{% enddocs %}", text, re.DOTALL))


def resolved(description: str) -> str:
    return re.sub(r"{{ *doc\(.(\w+).\) *}}", lambda match: terms()[match[1]], description)


def described(model: dict[str, Any]) -> list[str]:
    rows = [(column["name"], column["data_type"], resolved(column["description"])) for column in model["columns"]]
    return [f"### {model['name']}", resolved(model["description"]), table(["Column", "Type", "Meaning"], rows)]


def tables() -> list[str]:
    listed = [model for model in models() if not model["name"].startswith("stg_")]
    public = [model for model in listed if "contract" in model.get("config", {})]
    others = [model for model in listed if model not in public]
    return [
        "# Tables",
        "`ucap export TABLE` prints any of them. [Result tables](#result-tables) keep their names and columns. "
        "[Intermediate tables](#intermediate-tables) show the steps on the way, and may change between releases.",
        "## Result tables",
        *(part for model in public for part in described(model)),
        "### findings",
        "One row for each failure of a [gate check](checks.md).",
        table(["Column", "Meaning"], FINDINGS),
        "## Intermediate tables",
        "These may change between releases. Those that you are likely to export come first, with their columns.",
        *(part for model in others if "columns" in model for part in described(model)),
        "### The rest",
        table(["Table", "Rows"], [(m["name"], resolved(m["description"])) for m in others if "columns" not in m]),
    ]


def link(path: Path) -> str:
    return f"[{path.parent.name}/{path.name}](../../{path.relative_to(DBT_DIR.parent).as_posix()})"


def macro(name: str) -> tuple[Path, str]:
    """The file that has a macro, and its body."""
    for path in DBT_DIR.glob("macros/*.sql"):
        if found := re.search(rf"macro {name}\(.*?endmacro", path.read_text("utf-8"), re.DOTALL):
            return path, found[0]
    raise LookupError(f"A model's rules name the macro {name}, and dbt/macros/ has none.")


def rule_cells(model: str, rule: dict[str, Any]) -> list[str]:
    """What a rule says, the files that carry it, and the rule values that its SQL reads."""
    [path] = DBT_DIR.glob(f"models/*/{model}.*")
    files, sql = link(path), path.read_text("utf-8")
    if "macro" in rule:
        macro_path, body = macro(rule["macro"])
        files, sql = f"{files}, with `{rule['macro']}` in {link(macro_path)}", sql + body
    if "file" in rule:
        files += f", with {link(DBT_DIR.parent / rule['file'])}"
    tests = path.with_name("_unit_tests.yml")
    if not tests.exists() or f"model: {model}\n" not in tests.read_text("utf-8"):
        files += ". No unit test"
    values = {row["name"] for row in seed_rows("rule_values")} & set(re.findall(r"\w+", sql))
    return [rule["says"], files, ", ".join(f"`{name}`" for name in sorted(values))]


def rules() -> list[str]:
    rows: dict[str, list[list[str]]] = {document: [] for document in DOCUMENTS}
    for model in models():
        for rule in model.get("config", {}).get("meta", {}).get("rules", []):
            for section in rule["sections"]:
                [document] = filter(section.startswith, DOCUMENTS)
                rows[document].append([section.removeprefix(document), *rule_cells(model["name"], rule)])
    parts = [
        "# Where each rule is",
        "Find your sentence's section below, or search this page for one of its terms. If its section is not listed, "
        "try the one that contains it. The words here are a summary. The manual's pages on [UCAP](../method.md) "
        "and [payments](../payments.md) state each assumption beside its rule.",
        "A rule's logic is in its model, or in the macro or file named with it. Its numbers are "
        f"[rule values](rule-values.md), kept in {link(DBT_DIR / 'seeds' / 'rule_values.csv')}: the last column has "
        "those that the SQL reads. To add a line, edit `meta.rules` in the `_models.yml` beside the model, and run "
        "`make docs`. A model with no unit test is tested through pytest, in `tests/warehouse/models/` or "
        "`tests/market/`.",
    ]
    for document, title in DOCUMENTS.items():
        ordered = sorted(rows[document], key=lambda row: [part.zfill(3) for part in row[0].split(".")])
        parts += [f"## {title}", table(["Section", "Rule", "Where", "Rule values"], ordered)]
    return parts


def checks() -> list[str]:
    parts = ["# Gate checks", "A check fails on a bad value, and on a missing one unless it expects none."]
    parts[-1] += " Its code is that of its findings."
    waivers = {"never": "no", "month": "yes", "period": "yes, for the period"}
    for effect, words in EFFECTS.items():
        some = [check for check in all_checks() + market_checks() if check.effect == effect]
        rows = [[f"`{check.code}`", check.description, check.what_to_do] for check in some]
        header = ["Code", "Expects", "What to do"]
        if effect.startswith("hold"):
            header, rows = [*header, "Waivable"], [[*r, waivers[c.waiver]] for r, c in zip(rows, some, strict=True)]
        parts += [f"## {words}", table(header, rows)] if some else []
    return parts


def rule_values() -> list[str]:
    rows = [
        (
            f"`{rule['name']}` {rule['locality']}".strip(),
            f"{rule['value']} {rule['unit']}",
            " to ".join(filter(None, [rule["effective_from"], rule["effective_to"]])),
            rule["source"],
            rule["about"],
        )
        for rule in seed_rows("rule_values")
    ]
    intro = "A row in `inbox/parameters/` replaces any of these, from the first month that begins within its dates."
    return ["# Rule values", intro, table(["Name", "Value", "In force", "Source", "Meaning"], rows)]


def commands() -> list[str]:
    group: Any = typer.main.get_command(app)
    rows = []
    for name, command in sorted(group.commands.items()):
        words = [p.opts[0] if p.param_type_name == "option" else p.name.upper() for p in command.params]
        usage = [word if p.required else f"[{word}]" for word, p in zip(words, command.params, strict=True)]
        rows.append((f"`ucap {' '.join([name, *usage])}`", command.help.split("\n\n")[0]))
    return ["# Commands", "`ucap COMMAND --help` explains each option.", table(["Command", "Does"], rows)]


def pages() -> dict[Path, str]:
    made = {make.__name__.replace("_", "-"): make() for make in (inputs, tables, checks, rules, rule_values, commands)}
    notice = "<!-- Written by docs/generate.py. -->"
    return {FOLDER / f"{name}.md": "\n\n".join([notice, *parts]) + "\n" for name, parts in made.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for page, text in pages().items():
        page.write_text(text, encoding="utf-8")
