"""The two guards on a file that is saved again, on both sides of each limit."""

import random
from datetime import UTC, datetime, timedelta

import pytest

from dagster_project.intake.inbox import batch, scan
from dagster_project.intake.inbox.arrivals import pending, take_in
from dagster_project.store.home import Home
from dagster_project.store.ledger import Decision, Ledger
from dagster_project.warehouse.builds import Build
from dagster_project.warehouse.inputs import load_inputs
from dagster_project.warehouse.recipe import recipe_for

SALES, PRICES = "resource_sales/august.csv", "lbmp/download.csv"


def day(number):
    return datetime(2021, 9, 1, tzinfo=UTC) + timedelta(days=number)


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(scan, "SETTLE_S", 0)
    return Home(tmp_path / "home")


def sales(*sites, kw=125):
    return "month,resource_id,kw\n" + "".join(f"2021-08,{site},{kw}\n" for site in sites)


def prices(hours, price=1):
    return "hour,zone,price\n" + "".join(f"2021-07-01 {hour}:00,J,{price}\n" for hour in hours)


def save(home, number, text, name=SALES):
    home.write(f"inbox/{name}", text if isinstance(text, bytes) else text.encode())
    return take_in(home, day(number))[0]


def decide(home, number, action, subject):
    Ledger(home).append(day(number), decisions=[Decision(action, subject, "Desk", "Checked", "")])
    take_in(home, day(number))


def in_use(home):
    return [(v.entry.name, v.entry.rows_loaded) for v in Ledger(home).versions if not v.replaced_at and v.was_loaded]


def query(home, sql):
    with home.scratch() as folder:
        build = Build.start(folder, recipe_for(home, Ledger(home), day(99)))
        load_inputs(home, Ledger(home), build)
        with build.connect() as connection:
            return connection.execute(sql).fetchall()


@pytest.mark.parametrize(
    ("before", "after", "status"),
    [
        ("ABCDEF", "ABC", "loaded"),  # three of six is not more than half
        ("ABCDE", "AB", "refused"),
        ("ABC", "A", "loaded"),  # two is under three
        ("ABC", "D", "refused"),
        ("ABC", "", "refused"),
    ],
)
def test_a_version_is_refused_if_it_removes_over_half_of_the_keys_and_at_least_three(home, before, after, status):
    save(home, 1, sales(*before))
    assert save(home, 2, sales(*after)).status == status
    assert in_use(home) == [(SALES, len(after if status == "loaded" else before))]


def test_new_values_and_refused_rows_are_no_loss(home):
    save(home, 1, sales(*"ABCD"))
    assert save(home, 2, sales(*"ABCD", kw=7)).status == "loaded"
    assert save(home, 3, sales("A") + "".join(f"2021-08,{site},lots\n" for site in "BCD")).status == "loaded"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(("cut", "status"), [(1, "loaded"), (2, "refused"), (len("2021-08,D,125\n"), "loaded")])
def test_a_copy_that_is_cut_off_in_mid_line_is_refused(home, cut, status, encoding):
    save(home, 1, sales(*"ABCD").encode(encoding))
    entry = save(home, 2, sales(*"ABCD")[:-cut].encode(encoding))
    assert (entry.status, "cut off" in (entry.problem or "")) == (status, status == "refused")


def test_the_refusal_bears_only_on_the_rows_that_differ(home):
    save(home, 1, sales(*"ABCDEFG"))
    entry = save(home, 2, sales("A", "H") + "2021-08,B,9\n")
    assert all(words in entry.problem for words in ("5 of the 7 rows", "new name", f"ucap waive {entry.waiver_id}"))
    assert query(home, "select distinct resource_id from inputs.refused_rows order by 1") == [(s,) for s in "BCDEFGH"]


@pytest.mark.parametrize("way_out", ["waive", "withdraw", "rename", "copy", "delete"])
def test_each_way_out(home, way_out):
    save(home, 1, sales(*"ABCD"))
    entry = save(home, 2, sales("E"))
    if way_out in ("waive", "withdraw"):
        decide(home, 3, way_out, entry.waiver_id if way_out == "waive" else SALES)
    if way_out in ("rename", "delete"):
        home.fs.rm(home.path(f"inbox/{SALES}"))
    if way_out in ("rename", "copy"):
        save(home, 3, sales("E"), "resource_sales/new.csv")
    take_in(home, day(4))
    both = [(SALES, 4), ("resource_sales/new.csv", 1)]
    assert in_use(home) == {"waive": [(SALES, 1)], "rename": both, "copy": both}.get(way_out, [(SALES, 4)])
    assert (len(Ledger(home).refused()), pending(home)) == (way_out == "delete", [])


def test_withdrawing_after_the_copy_has_loaded_keeps_the_earlier_version(home):
    save(home, 1, sales(*"ABCD"))
    save(home, 2, sales("E"))
    save(home, 3, sales("E"), "resource_sales/new.csv")
    decide(home, 4, "withdraw", SALES)
    assert in_use(home) == [(SALES, 4), ("resource_sales/new.csv", 1)]
    decide(home, 5, "withdraw", SALES)
    assert in_use(home) == [("resource_sales/new.csv", 1)]


def test_moving_the_refused_version_where_it_does_not_load_ends_nothing(home):
    save(home, 1, sales(*"ABCD"))
    save(home, 2, sales("E"))
    home.fs.rm(home.path(f"inbox/{SALES}"))
    save(home, 3, sales("E"), "old/august.csv")
    assert SALES in [version.entry.name for version in Ledger(home).refused()]


def test_refused_rows_of_other_keys_make_up_for_no_loss(home):
    save(home, 1, sales(*"ABCD"))
    assert "4 of the 4 rows" in save(home, 2, sales("E") + "2021-08,F,lots\n2021-08,G,lots\n").problem


def test_a_loss_that_is_allowed_is_reported(home, monkeypatch):
    monkeypatch.setattr(batch, "log_progress", (said := []).append)
    save(home, 1, sales(*"ABCDEF"))
    save(home, 2, sales(*"ABC"))
    assert said == [f"inbox/{SALES}: this version lacks 3 of the 6 rows of the one before. They are no longer used."]


def test_an_alias_for_an_ignored_column_reads_a_loaded_file_again(home):
    save(home, 1, "month,resource_id,kw,Sent\n2021-08,A,1,2021-07-01 09:00\n")
    home.write("ucap.toml", b'aliases.resource_sales."Other" = "kw"')
    assert take_in(Home(home.url), day(2)) == []
    home.write("ucap.toml", b'aliases.resource_sales."sent" = "submitted_at"')
    [entry] = take_in(Home(home.url), day(3))
    assert (entry.rereads, entry.notes, take_in(Home(home.url), day(4))) == (1, [], [])


def test_a_waiver_accepts_only_the_loss_that_was_seen(home):
    save(home, 1, sales(*"ABCD"))
    waiver_id = save(home, 2, sales("E")).waiver_id
    save(home, 3, sales("F"))
    decide(home, 4, "waive", waiver_id)
    assert in_use(home) == [(SALES, 4)]


def test_a_version_that_an_alias_lets_in_meets_the_guards_then(home):
    save(home, 1, sales(*"ABCD"))
    save(home, 2, sales("E").replace(",kw", ",Amount sold"))
    home.write("ucap.toml", b'aliases.resource_sales."Amount sold" = "kw"')
    [entry] = take_in(Home(home.url), day(3))
    assert ("4 of the 4 rows" in entry.problem, in_use(home)) == (True, [(SALES, 4)])


@pytest.mark.parametrize("seed", range(4))
def test_each_hour_is_replaced_by_the_first_later_download_that_begins_no_later(home, seed):
    chance, expected = random.Random(seed), {}
    for number in range(1, 7):
        first = chance.randrange(20)
        assert save(home, number, prices(range(first, 24), number), PRICES).status == "loaded"
        expected |= {key: day(number) for key, at in expected.items() if at is None and key[1] >= first}
        expected |= {(number, hour): None for hour in range(first, 24)}
    spans = """
        select price, hour(hour), spans.replaced_at from inputs.lbmp join inputs.files using (source_id)
        join inputs.file_spans as spans using (file_no) where hour >= from_hour and hour < before_hour"""
    assert sorted(query(home, spans), key=lambda row: row[:2]) == [(*key, at) for key, at in sorted(expected.items())]
    decide(home, 9, "withdraw", PRICES)
    assert {(price, hour): at for price, hour, at in query(home, spans)} == {
        k: at or day(9) for k, at in expected.items()
    }


def test_a_download_that_begins_as_early_and_lacks_most_later_hours_is_refused(home):
    save(home, 1, prices(range(10)), PRICES)
    assert save(home, 2, prices(range(4)), PRICES).status == "refused"
    assert save(home, 3, prices(range(10, 12)), PRICES).status == "loaded"


@pytest.mark.parametrize(("early_hour", "status"), [(2, "refused"), (3, "loaded")])
def test_one_early_hour_in_a_download_counts_the_kept_hours_that_it_would_drop(home, early_hour, status):
    for number, first in enumerate((0, 6, 12), 1):
        save(home, number, prices(range(first, min(first + 6, 16))), PRICES)
    # Of the 16 hours in use, it lacks those between its first and 12:00: nine, or eight.
    assert save(home, 4, prices([early_hour, *range(12, 16)]), PRICES).status == status
