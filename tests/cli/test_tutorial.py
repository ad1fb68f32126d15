"""The tutorial, followed block by block: two checks and two runs from a faulty workbook to a correct draft."""

import re
import shlex
import shutil

import openpyxl
import pytest
from support.command import REPOSITORY, exported, read_csv, ucap

BLOCKS = re.compile(
    r"^### (?P<tab>\w+)\n[^|]*(?P<rows>(?:\|[^\n]*\n)+)"
    r"|^\| Wrong \| Right \|\n[^\n]*\n(?P<corrections>(?:\|[^\n]*\n)+)"
    r"|^```(?P<language>\w+)\n(?P<body>.*?)```",
    re.DOTALL | re.MULTILINE,
)
JOINED_AT = "2025-08-20 09:00"


def table(text):
    return [[cell.strip(" *") for cell in line.strip("|").split("|")] for line in text.splitlines()]


def type_in(path, tab, rows):
    """Over the example."""
    book, (titles, _, *rows) = openpyxl.load_workbook(path), rows
    for line, row in enumerate(rows, 3):
        for title in book[tab][2]:
            book[tab].cell(line, title.column).value = dict(zip(titles, row, strict=True)).get(title.value)
    book.save(path)


def correct(path, corrections):
    book = openpyxl.load_workbook(path)
    wrong = [cell for tab in book for row in tab for cell in row if cell.value in corrections]
    assert len(wrong) == 5
    for cell in wrong:
        cell.value = corrections[cell.value]
    book.save(path)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The home at the tutorial's end, each command having printed what it quotes."""
    tmp_path = tmp_path_factory.mktemp("tutorial")
    folder, printed, statuses, quoted = tmp_path, "", {"check": [3, 3], "run": [3, 0]}, 0
    workbook = tmp_path / "portfolio/inbox/workbook/sites.xlsx"
    for block in BLOCKS.finditer((REPOSITORY / "docs/tutorial.md").read_text()):
        if block["tab"]:
            type_in(workbook, block["tab"], table(block["rows"]))
        elif block["corrections"]:
            correct(workbook, dict(table(block["corrections"])))
        elif block["language"] == "text":
            assert [line for line in block["body"].splitlines() if line not in printed] == [], printed
            printed, quoted = "", quoted + 1
        else:
            for command, *arguments in map(shlex.split, block["body"].splitlines()):
                if command == "cd":
                    folder /= arguments[0]
                    shutil.copy(folder / "templates/starter.xlsx", workbook)
                    # As `init` would have written on that day, so that deadlines are enforced as for a real RIP.
                    (folder / "ucap.toml").write_text(f'live_from = "{JOINED_AT}"')
                    continue
                done = ucap(*arguments, cwd=folder, status=statuses.get(arguments[0], [0]).pop(0))
                printed += done.stdout + done.stderr
    assert (quoted, statuses) == (5, {"check": [], "run": []})
    return folder


def test_two_checks_and_two_runs_give_the_offers_that_the_tutorial_works_out(folder):
    [draft] = [row for row in exported(folder, "aggregation_ucap") if row["is_draft"] == "true"]
    ucap_kw = 0.8 * (0.9 * ((600 + 200) * 1.05 + (300 + 500) * 1.02) + 0.8 * 400 * 1.05)
    assert (draft["month"], float(draft["ucap_kw"]), draft["offer_mw"]) == ("2025-10", pytest.approx(ucap_kw), "1.4")
    assert sorted(path.name for path in (folder / "published").glob("2*")) == ["2025-08", "2025-09"]
    assert (
        "workbook/sites.xlsx, loss_factors, line 3" in (folder / "published/2025-09/v1/resource_ucap.csv").read_text()
    )
    assert (folder / "report/index.html").exists()


def test_a_preview_gives_megawatts_dollars_and_holds_and_leaves_no_trace(folder, tmp_path):
    def kept():
        files = (path for path in folder.rglob("*") if path.is_file() and folder / "work/scratch" not in path.parents)
        return {path: path.read_bytes() for path in files}

    book = openpyxl.load_workbook(folder / "inbox/workbook/sites.xlsx")
    book["enrollments"]["L3"] = 800
    new_site = ["00106", "Pier", "ACME", "SCR", "2025-10", "K", "CONED", "0046", "primary", "2002", "C", 100, None, 300]
    book["enrollments"].append([*new_site, "accepted", "no"])
    book["parameters"].append(["accreditation_factor", "LI", 0.5, "2025-05-01"])
    prices = book.create_sheet("Auction prices")
    prices.append(["month", "locality", "auction", "price_usd_per_kw_month"])
    prices.append(["2025-08", "NYC", "spot", 10])
    prices.append(["2025-09", "NYC", "spot", 12])
    book.save(tmp_path / "sites.xlsx")
    before = kept()
    done = ucap("preview", tmp_path / "sites.xlsx", "--as-of", "2025-08-20 10:30", cwd=folder, status=3)
    assert kept() == before
    changes = {(row["month"], row["aggregation_id"], row["cause"]): row for row in read_csv(done.stdout)}
    bakery, pier = changes["2025-08", "1001", "declared value"], changes["2025-10", "2002", "membership"]
    gain_kw = (800 - 600) * 1.05 * 0.8 * 0.9  # 151.2, so 1,612.32 in all
    assert [float(bakery[name]) for name in ("offer_before_mw", "offer_after_mw", "change_mw", "change_usd")] == (
        pytest.approx([1.4, 1.6, gain_kw / 1000, gain_kw * 10])
    )
    assert (float(pier["change_mw"]), pier["change_usd"]) == (pytest.approx(100 * 1.02 * 0.5 * 0.8 / 1000), "")
    assert "in place of inbox/workbook/sites.xlsx" in done.stderr
    assert "2025-08: +0.2 MW, +$2,000. Certification has closed" in done.stderr  # 200 kW x $10
    assert "2025-09: +0.2 MW, +$2,400." in done.stderr  # 200 kW x $12
    assert re.search("Hold would come: strike_price.* aggregation 2002, 2025-10", done.stderr)
