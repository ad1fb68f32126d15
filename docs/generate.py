"""Writes docs/reference/ from the files that the pipeline itself reads. Run it with `make docs`."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import typer
import yaml

from dagster_project.cli import app
from dagster_project.core.project import DBT_DIR, seed_rows
from dagster_project.gate.checks import EFFECTS, all_checks, market_checks
from dagster_project.intake.kinds import KINDS
from dagster_project.intake.market_kinds import MARKET_KINDS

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
            (f"**{c.name}**" if c.is_key else c.name, NEEDS[c.need], c.type.form, c.about + default(c.default))
            for c in kind.own_columns
        ]
        groups += " For the [market](../market.md) only." * (name in MARKET_KINDS)
        parts += [f"## {name}", kind.about + groups, table(["Column", "Needed", "Form", "Meaning"], rows)]
    return parts


def default(value: object) -> str:
    return f". Blank means {value}" if value else ""


def tables() -> list[str]:
    models: list[dict[str, Any]] = []
    for path in sorted(DBT_DIR.glob("models/**/_models.yml")):
        models += [m for m in yaml.safe_load(path.read_text())["models"] if not m["name"].startswith("stg_")]
    parts = ["# Tables", "`ucap export TABLE` prints any of them. Result tables keep their names and columns."]
    for model in (model for model in models if "columns" in model):
        rows = [(column["name"], column["data_type"], column["description"]) for column in model["columns"]]
        parts += [f"## {model['name']}", model["description"], table(["Column", "Type", "Meaning"], rows)]
    parts += [
        "## findings",
        "One row for each failure of a [gate check](checks.md).",
        table(["Column", "Meaning"], FINDINGS),
    ]
    working = [(model["name"], model["description"]) for model in models if "columns" not in model]
    return [*parts, "## Working tables", "These may change between releases.", table(["Table", "Rows"], working)]


def checks() -> list[str]:
    parts = ["# Gate checks", "A check fails on a bad value and on a missing one. Its code is that of its findings."]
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
    made = {"inputs": inputs, "tables": tables, "checks": checks, "rule-values": rule_values, "commands": commands}
    notice = "<!-- Written by docs/generate.py. -->"
    return {FOLDER / f"{name}.md": "\n\n".join([notice, *make()]) + "\n" for name, make in made.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for page, text in pages().items():
        page.write_text(text, encoding="utf-8")
