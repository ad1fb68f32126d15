import io
import zipfile
from collections import Counter
from datetime import date

import pytest
from support.command import read_csv, ucap
from support.servers import free_port, web_server

from dagster_project.core.errors import UcapError
from dagster_project.operations import fetch
from dagster_project.store.home import Home

JULY = date(2021, 7, 1)


def archive(text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as file:
        file.writestr(zipfile.ZipInfo("day.csv"), text)
    return content.getvalue()


LOAD = archive(
    '"Time Stamp","Time Zone","Name","PTID","Integrated Load"\n"07/02/2021 13:00:00","EDT","N.Y.C.",1,9000.5'
)
PRICES = archive(
    '"Time Stamp","Name","PTID","LBMP ($/MWHr)"\n"07/02/2021 13:00","PJM",2,7\n"07/02/2021 13:00","WEST",3,25'
)


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(fetch, "BACKOFF_S", 0)
    (tmp_path / "inbox").mkdir()
    return Home(tmp_path)


def test_what_is_fetched_can_be_read_and_a_missing_month_does_not_stop_the_rest(home, tmp_path):
    posted = {
        "/csv/palIntegrated/20210701palIntegrated_csv.zip": LOAD,
        "/csv/rtlbmp/20210701rtlbmp_zone_csv.zip": PRICES,
    }
    asked = Counter()

    def answer(path, body):
        asked[path] += 1
        return (200, posted[path]) if path in posted else (404, b"not here")

    with web_server(answer) as address:
        (tmp_path / "ucap.toml").write_text(f'nyiso_base_url = "http://{address}/csv/"')
        done = ucap("fetch", "--from", "2021-06", "--to", "2021-07", "--home", tmp_path, status=1)
        assert fetch.fetch_month(home, f"http://{address}/csv", "lbmp", JULY)[1] is False
    assert "20210601palIntegrated_csv.zip: the server answered 404" in done.stderr
    assert asked["/csv/rtlbmp/20210601rtlbmp_zone_csv.zip"] == 1
    prices, load = (tmp_path / "inbox" / name for name in home.files("inbox"))
    [row] = read_csv(ucap("check", load, "--kind", "zone_load").stdout)
    assert (row["hour"], row["zone"], row["mw"]) == ("2021-07-02 13:00", "J", "9000.5")
    assert [row["zone"] for row in read_csv(ucap("check", prices, "--kind", "lbmp").stdout)] == ["A"]


def test_announcements_are_fetched_only_when_asked_for(home, tmp_path):
    message = "SCR resources have been activated in zones J starting at 14:00 and ending at 21:00."
    posted, asked = archive(f'Insert Time, Message\n"16-Jul-2021 10:05",""{message}""\n'), []

    def answer(path, body):
        asked.append(path)
        return 200, posted

    with web_server(answer) as address:
        options = ["--from", "2021-07", "--to", "2021-07", "--home", tmp_path, "--base-url", f"http://{address}"]
        ucap("fetch", *options)
        ucap("fetch", *options, "--kind", "notices")
    assert [path.split("/")[1] for path in asked] == ["palIntegrated", "rtlbmp", "OperMessages"]
    [row] = read_csv(ucap("check", tmp_path / "inbox/notices/20210701OperMessages_csv.zip").stdout)
    assert (row["event_id"], row["end"]) == ("auto-20210716-event-14", "2021-07-16 21:00")


FAULTS = {
    "cut off": (200, LOAD[:60], len(LOAD)),
    "cut off, with a length that agrees": (200, LOAD[:-10]),
    "a web page": (200, b"<html>We have moved</html>"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_what_is_not_a_whole_archive_leaves_no_file(home, fault):
    with web_server(lambda path, body: FAULTS[fault]) as address, pytest.raises(UcapError, match="cut off, or is not"):
        fetch.fetch_month(home, f"http://{address}", "zone_load", JULY)
    assert home.files("inbox") == {}


def test_an_archive_above_the_limit_is_not_kept(home, monkeypatch):
    monkeypatch.setattr(fetch, "_LARGEST_BYTES", len(LOAD) - 1)
    with web_server(lambda path, body: (200, LOAD)) as address, pytest.raises(UcapError, match="cut off"):
        fetch.fetch_month(home, f"http://{address}", "zone_load", JULY)


def test_a_busy_server_is_tried_again_three_times_but_not_by_the_service(home):
    statuses = [503, 500, 429, 408, 502, 500, 500, 500, 200]
    with web_server(lambda path, body: (statuses.pop(0), LOAD)) as address:
        with pytest.raises(UcapError, match=r"answered 503\. Try later"):
            fetch.fetch_month(home, f"http://{address}", "zone_load", JULY, is_quick=True)
        with pytest.raises(UcapError, match="answered 502, after 4 tries"):
            fetch.fetch_month(home, f"http://{address}", "zone_load", JULY)
        assert home.files("inbox") == {}
        name, _ = fetch.fetch_month(home, f"http://{address}", "zone_load", JULY)
    assert home.read(name) == LOAD


def test_a_server_that_is_down_is_named_with_the_cause(home):
    with pytest.raises(UcapError, match=r"csv\.zip: \[\w+ \d+\] [^<]*refused[^<]*, after 4 tries"):
        fetch.fetch_month(home, f"http://127.0.0.1:{free_port()}", "zone_load", JULY)
