"""Terms, closes and payouts. May is closed in August, its price is corrected, and the home is run again in February."""

import csv
import shutil
from decimal import Decimal
from types import SimpleNamespace

import openpyxl
import pytest
from support.command import read_csv, ucap
from support.scenario import Results, Scenario
from support.short_run import run_through

from dagster_project.audit.explain_payout import explain_payout
from dagster_project.audit.integrity import alterations
from dagster_project.audit.tree import lines
from dagster_project.core.errors import UcapError
from dagster_project.core.times import parse_time
from dagster_project.domain.kinds import KINDS
from dagster_project.domain.kinds.schema import RowProblem
from dagster_project.intake.inbox.arrivals import take_in
from dagster_project.operations.closing import close_month
from dagster_project.publishing.books import restore_books
from dagster_project.store.home import Home
from dagster_project.store.ledger import Ledger
from dagster_project.store.settings import parse_settings
from dagster_project.warehouse.building import make_build
from dagster_project.warehouse.freshness import is_fresh
from dagster_project.warehouse.pointers import require_build

AMOUNTS = ("earned_usd", "adjustment_usd", "holdback_usd", "payable_usd", "held_usd")
CHAIN = "=chain <&>"


def add_prices(s, may_usd):
    s.replace("auction_prices")
    for month, usd in (("2021-05", may_usd), ("2021-06", 4), ("2021-07", 4)):
        s.add("auction_prices", month=month, locality="NYC", auction="spot", price_usd_per_kw_month=usd)
        s.add("auction_prices", month=month, locality="LI", auction="spot", price_usd_per_kw_month=4)


def add_site(s, site, rip, terms, **fields):
    """Of 1,000 kW of UCAP, in the RIP's one aggregation."""
    s.enroll(site, "2021-05", rip=rip, aggregation_id=rip, acl_kw=2000, subscribed_load_kw=1000, **fields)
    if terms:
        s.add("customer_terms", resource_id=site, effective_month="2021-05", energy_share=0, **terms)


def run(s, as_of):
    s.write()
    take_in(s.home, parse_time(as_of))
    run_through(s.home, make_build(s.home, parse_time(as_of)), publish=False)
    return require_build(s.home)


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    s = Scenario(tmp_path_factory.mktemp("books"))
    (s.folder / "ucap.toml").write_text('[names]\nSHOPS = "Example Energy & Light"\n')
    s.post_program_factor("Summer 2021")
    s.add("parameters", name="accreditation_factor", value=1, effective_from="2021-05-01")
    add_prices(s, may_usd=4)
    for site in ("north", "south"):
        add_site(s, site, "SHOPS", {"customer_id": CHAIN, "capacity_share": 0.7}, resource_name=f"The {site} shop")
    add_site(s, "plant", "SHOPS", {"fixed_usd_per_kw_month": 3})
    scaled = {"capacity_share": 0.8, "charge_share": 0.5, "scales_with_performance": "yes"}
    add_site(s, "weak", "WEAK", scaled, zone="K")
    s.event("test", "2021-05-20 14:00", "2021-05-20 15:00", "test_1", "K", "SCR")
    s.add("responses", event_id="test", resource_id="weak", hour="2021-05-20 14:00", metered_kw=1400, cbl_kw=2000)
    s.add("lbmp", hour="2021-05-20 14:00", zone="K", price=100)
    add_site(s, "free", "SPOT", {"capacity_share": 1})
    add_site(s, "only", "SPOT", {"capacity_share": 1}, spot_only="yes")
    s.add("sales", month="2021-05", aggregation_id="SPOT", auction="monthly", mw=0.5, price=2)
    add_site(s, "bare", "BARE", None)
    add_site(s, "typo", "TYPO", {"customer_id": "typed", "capacity_share": 0.5})
    sold_mw = {"SHOPS": (3, 1.5, 3), "WEAK": (1, 1, 1), "SPOT": (1.5, 2, 2), "BARE": (1, 1, 1), "TYPO": (1, 1, 1)}
    for rip, by_month in sold_mw.items():
        for month, mw in zip(("2021-05", "2021-06", "2021-07"), by_month, strict=True):
            s.add("sales", month=month, aggregation_id=rip, auction="spot", mw=mw)

    august = run(s, "2021-08-05 09:00")
    for rip in ("SHOPS", "WEAK", "TYPO"):
        ucap("close", "2021-05", "--rip", rip, "--by", "Accounts desk", "--home", s.folder)
    with (results := Results(august)).connection:
        at_the_close = results.rows("payouts", month="2021-05", is_closed=True)
    stayed_fresh = is_fresh(s.home, august, august.as_of)
    add_prices(s, may_usd=5)
    s.add(
        "customer_terms",
        resource_id="typo",
        effective_month="2021-05",
        energy_share=0,
        capacity_share="O.6",
        submitted_at="2021-09-01 09:00",
    )
    s.write()
    while_waiting = ucap("close", "2021-06", "--by", "Accounts desk", "--home", s.folder, status=1).stderr
    results = Results(run(s, "2022-02-01 09:00"))
    return SimpleNamespace(
        home=s.home, results=results, at_the_close=at_the_close, stayed_fresh=stayed_fresh, while_waiting=while_waiting
    )


@pytest.fixture
def copy(books, tmp_path):
    home = Home(shutil.copytree(books.home.url, tmp_path / "home"))
    take_in(home, books.results.build.as_of)  # which finds that the copied files are not new
    return home


def payout(books, month, customer_id):
    row = books.results.one("payouts", month=month, customer_id=customer_id)
    return [row[name] for name in AMOUNTS]


def test_a_close_shows_with_no_new_run_and_never_moves(books):
    assert len(books.at_the_close) == 4
    assert books.stayed_fresh
    assert books.results.rows("payouts", is_closed=True) == books.at_the_close
    assert payout(books, "2021-05", CHAIN) == [5600, 0, 0, 5600, 0]  # 2,000 kW x $4 x 0.7


def test_a_correction_is_paid_in_the_first_open_month_with_its_cause(books):
    assert payout(books, "2021-06", CHAIN) == [2800, 1400, 0, 4200, 0]  # 1,000 kW x $4 x 0.7, and 2,000 kW x $1 x 0.7
    assert payout(books, "2021-07", CHAIN) == [5600, 0, 0, 5600, 0]
    [item] = [item for item in books.results.rows("todo", code="adjustment") if item["what"].startswith("SHOPS")]
    assert (item["month"], item["usd"]) == ("2021-06", 1400)
    assert item["what"].endswith("by $1,400.00 in all: the capacity price went from $4.00 to $5.00 a kW-month.")


def test_a_fixed_rate_is_on_what_was_sold_whatever_the_price(books):
    assert payout(books, "2021-06", "plant") == [1500, 0, 0, 1500, 0]  # half of its 1,000 kW x $3
    assert payout(books, "2021-08", "plant")[0] is None  # no sales are on record


def test_a_spot_only_site_shares_in_spot_sales_only(books):
    assert payout(books, "2021-05", "only")[0] == 1000 * 5
    assert payout(books, "2021-05", "free")[0] == 500 * 2 + 500 * 5


def test_exposure_is_held_back_and_released_when_it_becomes_a_charge(books):
    # It showed 600 of 1,000 kW. So it earns $4,000 x 0.8 x 0.6, and bears half of 400 kW x 1.5 x $4.
    assert payout(books, "2021-05", "weak") == [1920, 0, 1200, 720, 1200]
    assert payout(books, "2021-06", "weak") == [1920 - 1200, -1200, -1200, 720, 0]
    rows = [books.results.one("payouts", month=month, customer_id="weak") for month in ("2021-05", "2021-06")]
    assert [row["is_estimate"] for row in rows] == [True, False]


def test_a_refused_row_of_terms_makes_the_adjustment_unknown_and_takes_nothing_back(books):
    assert payout(books, "2021-05", "typed")[:2] == [2000, 0]
    assert payout(books, "2021-06", "typed")[:2] == [None, None]
    [item] = [item for item in books.results.rows("todo", code="adjustment") if item["what"].startswith("TYPO")]
    assert "cannot now be compared" in item["what"]


def test_the_files_agree_with_the_payouts_and_the_journal_balances(books, copy):
    ucap("close", "2021-06", "--rip", "WEAK", "--by", "Accounts desk", "--home", copy.url)
    [paid] = read_csv(copy.read("books/2021-06/WEAK-payouts.csv").decode("utf-8-sig"))
    assert [Decimal(paid[name]) for name in AMOUNTS] == payout(books, "2021-06", "weak")
    journal = read_csv(copy.read("books/2021-06/WEAK-journal.csv").decode())
    assert [(row["Account"], row["Debit"], row["Credit"]) for row in journal] == [
        ("Customer payouts", "720.00", ""),
        ("Customer payout adjustments", "", "1200.00"),
        ("Customer holdback", "1200.00", ""),
        ("Customer payouts payable", "", "720.00"),
    ]
    assert {row["Journal Date"] for row in journal} == {"2021-06-30"}
    for name in ("payouts", "journal"):
        cells = [
            cell
            for row in csv.reader(copy.read(f"books/2021-05/SHOPS-{name}.csv").decode().splitlines())
            for cell in row
        ]
        assert f"'{CHAIN}" in cells


def test_files_are_put_back_from_the_store_and_a_changed_store_is_found(copy):
    names = [name for close in Ledger(copy).closes for name in close.files]
    before = [copy.read(name) for name in names]
    copy.fs.rm(copy.path(names[0]))
    copy.write(names[1], b"edited")
    assert restore_books(copy) == []
    assert [copy.read(name) for name in names] == before
    assert alterations(copy) == []
    sha256 = Ledger(copy).closes[0].lines_sha256
    copy.write(f"store/outputs/{sha256[:2]}/{sha256}", b"[]")
    assert ["the amounts that SHOPS closed for 2021-05" in problem for problem in alterations(copy)] == [True]


@pytest.mark.parametrize(
    ("month", "rip", "by", "said"),
    [
        ("2021-05", "SHOPS", "desk", "closed already: Accounts desk closed it"),
        ("2021-05", None, "desk", "2021-05, bare: .*no terms are on record"),
        ("2021-08", "SHOPS", "desk", "sales are not yet recorded"),
        ("2022-02", None, "desk", "before the month was over"),
        ("2099-01", None, "desk", "is not over"),
        ("2020-01", None, "desk", "nothing to close"),
        ("2021-06", "shops", "desk", "Give --rip one of BARE, SHOPS, SPOT, TYPO, WEAK"),
        ("2021-06", "SHOPS", " ", "Give the name"),
    ],
)
def test_a_refused_close_records_nothing(books, month, rip, by, said):
    with pytest.raises(UcapError, match=said):
        close_month(books.home, books.results.build, month, rip, by)
    assert len(Ledger(books.home).closes) == 3


def test_a_stale_build_is_not_closed(books, copy):
    assert "inbox/auction_prices/rows.csv is waiting for a run" in books.while_waiting
    copy.write("ucap.toml", b'first_month = "2021-06"')
    with pytest.raises(UcapError, match="have changed since the last run"):
        close_month(Home(copy.url), require_build(copy), "2021-06", "SHOPS", "desk")


def test_a_customers_statement_agrees_with_its_payout_and_names_no_other(books, tmp_path):
    for name in ("june.html", "june.xlsx"):
        ucap("statement", "--customer", CHAIN, "--month", "2021-06", "-o", tmp_path / name, "--home", books.home.url)
    page = (tmp_path / "june.html").read_text()
    wanted = (
        "Example Energy &amp; Light",
        "=chain &lt;&amp;&gt;",
        "$4,200.00",
        "The north shop",
        "from $4.00 to $5.00",
    )
    assert [text for text in wanted if text not in page] == []
    book = openpyxl.load_workbook(tmp_path / "june.xlsx")
    cells = [cell for sheet in book for row in sheet.values for cell in row]
    assert 4200 in cells
    assert ("plant" in page, "plant" in cells, "70%" in page, 0.7 in cells) == (False,) * 4


def test_a_closed_months_statement_gives_the_prices_and_reasons_of_its_close(books, tmp_path):
    ucap("statement", "--all", "--month", "2021-05", "-o", tmp_path, "--home", books.home.url, status=3)  # for bare
    [chain] = tmp_path.glob("SHOPS/*chain*")
    assert "1,000 kW were sold at an average price of $4.00 a kW-month" in chain.read_text()
    page = (tmp_path / "WEAK/weak.html").read_text()
    assert "A possible charge, because the sites of this zone" in page
    assert "part is 400 kW, at $6.00 a kW for the month, on a spot price of $4.00." in page


def test_a_payout_is_explained_down_to_its_readings(books):
    step = explain_payout(books.results.build, "weak", "2021-06")
    text = "\n".join(lines(step, 99))
    assert (step.value, step.formula) == (720, "720.00 + -1200.00 - -1200.00")
    wanted = (
        "round(4000.00 x 0.8 x 0.6, 2)",
        "a possible charge became final",
        "responses/rows.csv, line 2",
        "sales/rows.csv",
    )
    assert [words for words in wanted if words not in text] == []


@pytest.mark.parametrize(("share", "rate"), [(None, None), (0.5, 3)])
def test_terms_have_a_share_or_a_rate(share, rate):
    with pytest.raises(RowProblem):
        KINDS["customer_terms"].check_row({"capacity_share": share, "fixed_usd_per_kw_month": rate})


@pytest.mark.parametrize("setting", [b'names = "Example"', b"[names]\nRIP = 3", b'[names]\nRIP = " "'])
def test_a_name_is_text(setting):
    with pytest.raises(UcapError, match=r"\[names\]"):
        parse_settings(setting)
